#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/network/network.h"

namespace bandway::test {

// The floor for any search: fewest hops over the bare topology, blind to wavelengths.
class BreadthFirst {
 public:
  // `network` must outlive this.
  explicit BreadthFirst(const Network& network)
      : network_(network), visits_(network.node_count()), queue_(network.node_count()) {}

  // Whether the nodes are connected. If so, `arcs` is a shortest way.
  bool Find(NodeId source, NodeId destination, std::vector<ArcId>& arcs) {
    const uint32_t search = visits_[source].search = ++search_;
    queue_[0] = source;
    for (size_t next = 0, end = 1; visits_[destination].search != search; ++next) {
      if (next == end) return false;
      for (const Hop& hop : network_.hops_from(queue_[next])) {
        if (visits_[hop.head].search == search) continue;
        visits_[hop.head] = {search, hop.arc};
        queue_[end++] = hop.head;
      }
    }
    arcs.clear();
    for (NodeId node = destination; node != source; node = network_.tail(arcs.back())) {
      arcs.push_back(visits_[node].by);
    }
    std::ranges::reverse(arcs);
    return true;
  }

 private:
  struct Visit {
    uint32_t search = 0;
    ArcId by;
  };

  const Network& network_;
  uint32_t search_ = 0;
  IndexedVector<NodeId, Visit> visits_;
  std::vector<NodeId> queue_;
};

}  // namespace bandway::test
