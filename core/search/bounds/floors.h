// The least that the rest of a walk can cost from each node, for the light of one direction. These
// steer the label search. They are blind to wavelengths, so cheap to find.
//
// Where prices do not depend on the load, or there is little, the bare topology is guide enough.
// Otherwise the prices are spread out from the goal, which takes a step for each arc in range.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/search/bounds/distances.h"
#include "core/search/cost_model.h"

namespace bandway {

// Where a search walks. It need not be the way that the light goes.
struct Course {
  NodeId goal() const { return stops.back(); }

  NodeId origin;
  std::vector<NodeId> stops;  // The via nodes in the order of the walk, and then the goal.
};

// Whether so little is lit that a search can expect to go straight to its goal.
inline bool IsNearlyEmpty(const State& state) {
  constexpr int64_t kShare = 200;
  const Network& network = state.network();
  return kShare * state.totals().hops <
         static_cast<int64_t>(network.arc_count()) * network.wavelengths();
}

class Floors {
 public:
  // For light that goes `along` the course or against it. Returns the steps that it took.
  int64_t Reset(const State& state, const Query& query, const CostModel& model,
                const Course& course, bool along, Atlas& atlas);

  // For a walk that has come to `node`, and has at least `conversions` ahead. If it is
  // `on_new_links`, it can ride nothing before it converts.
  Cost From(NodeId node, size_t stops_passed, bool on_new_links, int conversions) const {
    const int64_t hops = is_spread_ ? 0 : hops_.From(node, stops_passed);
    Price price = is_spread_ ? std::min(nodes_[node].anyhow, horizon_) : hops * any_hop_;
    if (!on_new_links || along_) price = std::max<Price>(price - rebate_, 0);
    if (conversions > 0) {
      price += conversions * (model_->conversion - rebate_);
    } else if (on_new_links && new_hop_ > any_hop_) {
      price = std::min(price + model_->conversion - rebate_,
                       is_spread_ ? nodes_[node].unconverted : hops * new_hop_);
    }
    return model_->CostOf(
        price, model_->length_first ? lengths_.From(node, stops_passed) : hops * shortest_link_);
  }

 private:
  static constexpr Price kFar = Price{1} << 50;

  struct Node {
    Price anyhow = kFar;
    Price unconverted = kFar;  // On new links all the way.
    bool queued = false;
  };

  // Lowers `floor` from the goal outwards, first in first out, wherever `worth(node, price)`.
  template <typename Step, typename Worth>
  void Spread(const Network& network, NodeId goal, Price Node::* floor, Step step, Worth worth);

  const CostModel* model_ = nullptr;
  // What no hop costs less than, and no hop of a segment that is on new links.
  Price any_hop_ = 0;
  Price new_hop_ = 0;
  Price rebate_ = 0;  // On `any_hop_`, for the last link of a segment.
  bool along_ = false;
  Metres shortest_link_ = 0;
  ToGo<uint8_t> hops_;
  ToGo<uint32_t> lengths_;

  bool is_spread_ = false;
  IndexedVector<NodeId, Node> nodes_;
  std::vector<NodeId> queue_;  // Also the record of which nodes to reset.
  Price horizon_ = 0;          // The spread floors are exact up to here.
};

}  // namespace bandway
