// The new waveband path from end to end with the fewest hops, then the least length, then the
// lowest band.
//
// It is A*, with all colours together as one bit mask. It takes first the ways on which every hop
// leads nearer to the destination, then those with a detour of one hop, and so on. On a network
// with room, it visits little more than the route itself.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "core/search/bounds/distances.h"
#include "core/search/fast/tracer.h"

namespace bandway::fast {

template <size_t kWords>
class DirectSearch {
 public:
  explicit DirectSearch(const State& state) : nodes_(state.network().node_count()) {
    const size_t room = std::min(nodes_.size() * state.spectrum().colours(), kMaxReserved);
    touched_.reserve(room);
    open_.reserve(room);
    visits_.reserve(room);
    for (std::vector<Deferred>& deferred : longer_) deferred.reserve(room);
  }

  // Whether it found the path, and wrote it to the empty `route`. It tries no longer detour once it
  // has made `patience` visits, so false is no proof.
  bool Find(const State& state, const Query& query, Distances& distances, size_t patience,
            Tracer<kWords>& tracer, Route& route) {
    state_ = &state;
    query_ = &query;
    wanted_ = ColoursAtBothEnds();
    if (wanted_.Empty()) return false;
    Reset();
    to_go_ = distances.Hops(state.network(), query.destination);
    length_ = to_go_[query.source];
    Arrive(query.source, wanted_);
    // Where length breaks no ties, it goes depth first and ends once the lowest colour is through.
    if (state.network().lengths_differ()) SpreadAll();
    while (!open_.empty() && !wanted_.Empty()) {
      const NodeId node = open_.back();
      open_.pop_back();
      Spread(node);
    }
    const Mask& arrived = nodes_[query.destination].settled;
    while (arrived.Empty()) {
      if (visits_.size() > patience || (longer_[0].empty() && longer_[1].empty())) return false;
      AllowOneHopMore();
    }
    const auto starts = [&](NodeId node, int back) {
      return back == length_ && node == query.source;
    };
    const auto held = [this](NodeId node, int back) { return ColoursAt(node, length_ - back); };
    tracer.template Trace<Side::kSource>(state, query, query.destination, arrived, starts, held,
                                         route);
    std::ranges::reverse(route.arcs);
    return true;
  }

 private:
  using Mask = BitMask<kWords>;
  static constexpr uint32_t kNoVisit = std::numeric_limits<uint32_t>::max();
  static constexpr size_t kMaxReserved = 1 << 14;

  struct Node {
    Mask settled;
    Mask waiting;  // Those of them that have not gone on yet. The node is open if there are any.
    uint32_t latest_visit = kNoVisit;
  };

  // Colours that came to a node by a shortest way.
  struct Visit {
    Mask colours;
    int hops;
    uint32_t earlier;  // At the same node.
  };

  struct Deferred {
    Mask colours;
    NodeId node;
  };

  Mask Unused(ArcId arc) const { return fast::Unused<kWords>(state_->spectrum(), arc); }

  Mask ColoursAtBothEnds() const {
    Mask leaving;
    Mask entering;
    for (const Hop& hop : state_->network().hops_from(query_->source)) leaving.Add(Unused(hop.arc));
    for (const Hop& back : state_->network().hops_from(query_->destination)) {
      entering.Add(Unused(Reverse(back.arc)));
    }
    return leaving.Within(entering);
  }

  void Reset() {
    for (const NodeId node : touched_) nodes_[node] = {};
    touched_.clear();
    open_.clear();
    visits_.clear();
    for (std::vector<Deferred>& deferred : longer_) deferred.clear();
  }

  void AllowOneHopMore() {
    ++length_;
    for (const Deferred& deferred : longer_[0]) Arrive(deferred.node, deferred.colours);
    longer_[0].clear();
    std::swap(longer_[0], longer_[1]);
    SpreadAll();
  }

  // Breadth first, in which colours that come by different ways go on together more often.
  void SpreadAll() {
    for (size_t next = 0; next < open_.size();) Spread(open_[next++]);
    open_.clear();
  }

  void Arrive(NodeId id, const Mask& colours) {
    Node& node = nodes_[id];
    const Mask fresh = colours.Without(node.settled);
    if (fresh.Empty()) return;
    if (node.waiting.Empty()) {
      open_.push_back(id);
      touched_.push_back(id);
    }
    node.settled.Add(fresh);
    node.waiting.Add(fresh);
  }

  // Carries on the colours that wait at `id`.
  void Spread(NodeId id) {
    Node& node = nodes_[id];
    const Mask colours = std::exchange(node.waiting, {}).Within(wanted_);
    if (colours.Empty()) return;
    if (id == query_->destination) {
      if (state_->network().lengths_differ()) return;
      wanted_ = wanted_.Within(Mask::Range(0, colours.Lowest()));
      return;
    }
    const int to_go = to_go_[id];
    visits_.push_back({colours, length_ - to_go, node.latest_visit});
    node.latest_visit = visits_.size() - 1;
    for (const Hop& hop : state_->network().hops_from(id)) {
      const Mask fresh = colours.Within(Unused(hop.arc)).Without(nodes_[hop.head].settled);
      if (fresh.Empty() || query_->Excludes(hop.arc)) continue;
      const int detour = 1 + to_go_[hop.head] - to_go;
      if (detour == 0) {
        Arrive(hop.head, fresh);
      } else {
        longer_[detour - 1].push_back({fresh, hop.head});
      }
    }
  }

  Mask ColoursAt(NodeId node, int hops) const {
    Mask colours;
    for (uint32_t i = nodes_[node].latest_visit; i != kNoVisit; i = visits_[i].earlier) {
      if (visits_[i].hops == hops) colours.Add(visits_[i].colours);
    }
    return colours;
  }

  const State* state_ = nullptr;
  const Query* query_ = nullptr;
  HopsTo to_go_;
  int length_ = 0;  // The hops that the ways now taken would have at best.
  Mask wanted_;     // Those that could still better what has arrived.
  IndexedVector<NodeId, Node> nodes_;
  std::vector<NodeId> touched_;
  std::vector<NodeId> open_;
  std::vector<Visit> visits_;
  std::array<std::vector<Deferred>, 2> longer_;  // On ways with one hop more, and with two.
};

}  // namespace bandway::fast
