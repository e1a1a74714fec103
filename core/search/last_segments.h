// The nodes from which one segment of `wrwa` leads to the destination. Once a round of RoundSearch
// has a start among them it is the last round, and its other starts need not be followed.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "core/search/colour_mask.h"
#include "core/search/stretches.h"

namespace bandway {

template <size_t kWords>
class LastSegments {
 public:
  explicit LastSegments(const Network& network) : nodes_(network.node_count()) {
    found_.reserve(network.node_count());
    pending_.reserve(network.node_count());
  }

  bool StartAt(NodeId node) const { return nodes_[node].is_start; }

  void Find(const State& state, const Query& query) {
    for (const NodeId node : found_) nodes_[node] = {};
    found_.clear();
    FollowUnusedColours(state, query);
    ForEachStretchInto(state, query, query.destination,
                       [&](uint32_t, std::span<const ArcId> stretch, size_t open_hops) {
                         for (size_t hops = 1; hops <= open_hops; ++hops) {
                           const ArcId arc = stretch[stretch.size() - hops];
                           if (query.Excludes(arc)) return;
                           Add(state.network().tail(arc));
                         }
                       });
  }

 private:
  using Mask = ColourMask<kWords>;

  struct Node {
    Mask colours;  // On which a new waveband path could go from here to the destination.
    bool is_start = false;
    bool is_pending = false;
  };

  void Add(NodeId node) {
    if (!std::exchange(nodes_[node].is_start, true)) found_.push_back(node);
  }

  void FollowUnusedColours(const State& state, const Query& query) {
    const Word* unused = state.spectrum().unused_colours().data();
    Add(query.destination);
    nodes_[query.destination].colours = Mask::All();
    pending_.assign(1, query.destination);
    for (size_t next = 0; next < pending_.size(); ++next) {
      Node& node = nodes_[pending_[next]];
      node.is_pending = false;
      for (const Hop& back : state.network().hops_from(pending_[next])) {
        const ArcId arc = Reverse(back.arc);
        Node& tail = nodes_[back.head];
        const Mask fresh = node.colours.Within(unused + arc.value() * kWords).Without(tail.colours);
        if (fresh.Empty() || query.Excludes(arc)) continue;
        tail.colours.Add(fresh);
        Add(back.head);
        if (!std::exchange(tail.is_pending, true)) pending_.push_back(back.head);
      }
    }
  }

  IndexedVector<NodeId, Node> nodes_;
  std::vector<NodeId> found_;
  std::vector<NodeId> pending_;
};

}  // namespace bandway
