// For each node, the least that a route can have cost on its way there from the source. These guide
// PricedSearch, which works back from the destination. They are blind to colours, so cheap to find.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/search/query.h"
#include "core/search/tariff.h"

namespace bandway {

class PriceFloors {
 public:
  explicit PriceFloors(const Network& network);

  // Returns false if it finds that the destination cannot be reached. Takes about one step for each
  // arc that is nearer to the source than the destination is.
  bool Compute(const State& state, const Query& query, const Tariff& tariff);

  // For any way to `node`.
  int64_t Anyhow(NodeId node) const { return std::min(nodes_[node].anyhow, horizon_); }
  // For a way whose last segment has had only new links, and carries on from `node`. It has either
  // come all the way from the source like that, or been converted.
  int64_t OnNewLinks(NodeId node) const {
    return std::min(nodes_[node].unconverted, Anyhow(node) + conversion_);
  }

 private:
  static constexpr int64_t kFar = int64_t{1} << 60;

  struct Node {
    int64_t anyhow = kFar;
    int64_t unconverted = kFar;
    bool queued = false;
  };

  void Reset();

  // Lowers `floor` from the source outwards, first in first out, wherever `worth(node, price)`.
  template <typename Step, typename Worth>
  void Spread(const Network& network, const Query& query, int64_t Node::* floor, Step step,
              Worth worth);

  IndexedVector<NodeId, Node> nodes_;
  std::vector<NodeId> queue_;  // Also the record of which nodes to reset.
  int64_t horizon_ = 0;        // Floors are exact up to here.
  int conversion_ = 0;
};

}  // namespace bandway
