// The route with the fewest hops over whichever arcs the caller allows. Of several, it is the one
// that a breadth-first search finds first, trying lower arcs first.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/network/network.h"
#include "core/search/bounds/distances.h"
#include "core/traffic/traffic.h"

namespace bandway::simulation {

class FewestHops {
 public:
  using Arcs = absl::InlinedVector<ArcId, 22>;

  // `network` must outlive this.
  explicit FewestHops(const Network& network)
      : network_(network),
        distances_(network),
        reached_in_(network.node_count()),
        reached_by_(network.node_count()),
        queue_(network.node_count()) {}

  // Whether there is a route over arcs that are `usable`. If so, it is written to `route`.
  template <typename Predicate>
  bool Find(NodePair ends, Predicate usable, Arcs& route) {
    return network_.Connected(ends.source, ends.destination) &&
           (GoStraight(ends, usable, route) || Search(ends, usable, route));
  }

 private:
  // Takes the lowest usable arc that leads nearer, again and again. If that arrives, it is by the
  // route that Search() would find.
  template <typename Predicate>
  bool GoStraight(NodePair ends, Predicate usable, Arcs& route) {
    const HopsTo to_go = distances_.Hops(network_, ends.destination);
    route.clear();
    for (NodeId node = ends.source; node != ends.destination;) {
      const std::span<const Hop> hops = network_.hops_from(node);
      const auto nearer = std::ranges::find_if(
          hops, [&](const Hop& hop) { return to_go[hop.head] < to_go[node] && usable(hop.arc); });
      if (nearer == hops.end()) return false;
      route.push_back(nearer->arc);
      node = nearer->head;
    }
    return true;
  }

  template <typename Predicate>
  bool Search(NodePair ends, Predicate usable, Arcs& route) {
    const uint64_t search = reached_in_[ends.source] = ++search_;
    queue_[0] = ends.source;
    for (size_t next = 0, end = 1; reached_in_[ends.destination] != search; ++next) {
      if (next == end) return false;
      for (const Hop& hop : network_.hops_from(queue_[next])) {
        if (reached_in_[hop.head] == search || !usable(hop.arc)) continue;
        reached_in_[hop.head] = search;
        reached_by_[hop.head] = hop.arc;
        queue_[end++] = hop.head;
      }
    }
    route.clear();
    for (NodeId node = ends.destination; node != ends.source; node = network_.tail(route.back())) {
      route.push_back(reached_by_[node]);
    }
    std::ranges::reverse(route);
    return true;
  }

  const Network& network_;
  Distances distances_;
  uint64_t search_ = 0;
  IndexedVector<NodeId, uint64_t> reached_in_;  // The latest search that got to each node.
  IndexedVector<NodeId, ArcId> reached_by_;
  std::vector<NodeId> queue_;
};

}  // namespace bandway::simulation
