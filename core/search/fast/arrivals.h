// The nodes that one side of a RoundSearch has reached, and at what cost.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/search/fast/sides.h"

namespace bandway::fast {

// All that `wrwa` minimises, as one number. From the highest bits down it holds segments, new
// links, hops on existing paths, and the band of the latest segment. The middle two count to
// 262,143, which is five times the nodes of the largest network.
using Cost = uint64_t;
inline constexpr Cost kRiddenHop = Cost{1} << 11;
inline constexpr Cost kNewLink = Cost{1} << 29;
inline constexpr Cost kSegment = Cost{1} << 47;
inline constexpr Cost kNoCost = (Cost{1} << 63) - 1;  // Two costs can be added without overflow.

// `cost` without its parts that are smaller than `unit`.
constexpr Cost RoundDown(Cost cost, Cost unit) { return cost & ~(unit - 1); }

// The best place so far to join a way from the source to a way from the destination.
struct Meeting {
  Cost cost = kNoCost;
  std::optional<NodeId> node;
};

class Arrivals {
 public:
  explicit Arrivals(const Network& network)
      : costs_(network.node_count(), kNoCost), order_(network.node_count() + 1) {}

  // Forgets all but `origin`, which costs nothing.
  void Reset(const State& state, const Query& query, NodeId origin, const Arrivals& opposite,
             Meeting& meeting) {
    state_ = &state;
    query_ = &query;
    opposite_ = &opposite;
    meeting_ = &meeting;
    for (const NodeId node : nodes()) costs_[node] = kNoCost;
    count_ = 0;
    Add(origin, 0);
  }

  // In the order in which they were first reached. Later arrivals do not move these.
  std::span<const NodeId> nodes() const { return {order_.data(), count_}; }
  Cost cost(NodeId node) const { return costs_[node]; }
  const Meeting& meeting() const { return *meeting_; }

  // Notes a way to `node`, if it is the cheapest. Meet() must follow.
  void Add(NodeId node, Cost cost) {
    const Cost before = costs_[node];
    costs_[node] = std::min(before, cost);
    order_[count_] = node;
    count_ += before == kNoCost ? 1 : 0;
  }

  // Makes `node` the meeting, if the two sides join there for less. Unless it is an end of the
  // route, that takes a converter.
  void Meet(NodeId node) {
    const Cost rest = opposite_->cost(node);
    if (costs_[node] + rest < meeting_->cost &&
        (rest == 0 || query_->FreeConverters(*state_, node) > 0)) {
      *meeting_ = {costs_[node] + rest, node};
    }
  }

 private:
  const State* state_ = nullptr;
  const Query* query_ = nullptr;
  const Arrivals* opposite_ = nullptr;
  Meeting* meeting_ = nullptr;
  IndexedVector<NodeId, Cost> costs_;
  std::vector<NodeId> order_;
  uint32_t count_ = 0;
};

}  // namespace bandway::fast
