// A quick proof that a request is blocked.
//
// It floods from both ends in turn, along rides and along links with any unused band, blind to
// colours and converters. If one flood dries up before they meet, no policy has a route. On a full
// network one end is usually boxed in with a few nodes, and only twice that many are visited.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/base/branchless.h"
#include "core/search/fast/sides.h"

namespace bandway::fast {

template <size_t kWords>
class CutFinder {
 public:
  explicit CutFinder(const Network& network)
      : marks_(network.node_count()), ahead_(marks_.size() + 1), behind_(marks_.size() + 1) {}

  // True proves that there is no route. The ends of `query` must be connected.
  BANDWAY_INNER_LOOP bool Separates(const State& state, const Query& query) {
    latest_mark_ += 2;
    Queue ahead = Start(ahead_, query.source, latest_mark_);
    Queue behind = Start(behind_, query.destination, latest_mark_ + 1);
    while (true) {
      if (Meets<Side::kDestination>(state, query, behind)) return false;
      if (behind.next == behind.end) return true;
      if (Meets<Side::kSource>(state, query, ahead)) return false;
      if (ahead.next == ahead.end) return true;
    }
  }

 private:
  struct Queue {
    NodeId* next;
    NodeId* end;
    uint64_t mark;  // The other flood's differs in the lowest bit.
  };

  Queue Start(std::vector<NodeId>& room, NodeId node, uint64_t mark) {
    room[0] = node;
    marks_[node] = mark;
    return {room.data(), room.data() + 1, mark};
  }

  // Floods on from the next node of `queue`. Returns whether that touches the other flood.
  template <Side kSide>
  bool Meets(const State& state, const Query& query, Queue& queue) {
    const NodeId node = *queue.next++;
    bool met = false;
    const auto reach = [&](NodeId far) {
      const uint64_t before = std::exchange(marks_[far], queue.mark);
      met |= before == (queue.mark ^ 1);
      *queue.end = far;
      queue.end += before != queue.mark ? 1 : 0;
    };
    ForEachHopPadded(state.network().hops_from(node), [&](const Hop& hop) {
      const bool is_open = !Unused<kWords>(state.spectrum(), Along<kSide>(hop)).Empty();
      reach(NodeId(Select(is_open, hop.head.value(), node.value())));
    });
    ForEachRideAt<kSide>(state, query, node, [&](const Ride&, NodeId far) { reach(far); });
    return met;
  }

  uint64_t latest_mark_ = 0;
  IndexedVector<NodeId, uint64_t> marks_;
  std::vector<NodeId> ahead_;
  std::vector<NodeId> behind_;
};

}  // namespace bandway::fast
