#include "core/search/explain/cuts.h"

#include <algorithm>
#include <utility>

namespace bandway {
namespace {

using NodeSet = IndexedVector<NodeId, uint8_t>;

// The nodes that can be reached from `root`, where `moves(node, go)` calls `go(next node)`.
template <typename Moves>
NodeSet Reachable(const Network& network, NodeId root, Moves moves) {
  NodeSet reached(network.node_count());
  std::vector<NodeId> pending;
  pending.reserve(network.node_count());
  const auto go = [&](NodeId node) {
    if (std::exchange(reached[node], 1) == 0) pending.push_back(node);
  };
  for (go(root); !pending.empty();) {
    const NodeId node = pending.back();
    pending.pop_back();
    moves(node, go);
  }
  return reached;
}

// The nodes that `root` reaches over the arcs that `passable` accepts.
template <typename Passable>
NodeSet FloodArcs(const Network& network, NodeId root, Passable passable) {
  return Reachable(network, root, [&](NodeId node, const auto& go) {
    for (const Hop& hop : network.hops_from(node)) {
      if (passable(hop.arc)) go(hop.head);
    }
  });
}

// The arcs that leave `inside` for the part of the network that holds `goal`. Those that lead only
// into dead ends are not in the way.
std::vector<ArcId> CutAround(const Network& network, const NodeSet& inside, NodeId goal) {
  std::vector<ArcId> cut;
  FloodArcs(network, goal, [&](ArcId arc) {
    if (inside[network.head(arc)] == 0) return true;
    cut.push_back(Reverse(arc));
    return false;
  });
  std::ranges::sort(cut);
  return cut;
}

}  // namespace

std::vector<ArcId> FindCut(const Network& network, const Query& query,
                           absl::FunctionRef<bool(ArcId)> passable) {
  const NodeSet ahead = FloodArcs(network, query.source, passable);
  if (ahead[query.destination] != 0) return {};
  std::vector<ArcId> cut = CutAround(network, ahead, query.destination);

  // There is a cut nearest to each end. The smaller is the better hint.
  const NodeSet behind =
      FloodArcs(network, query.destination, [&](ArcId arc) { return passable(Reverse(arc)); });
  const std::vector<ArcId> far_cut = CutAround(network, behind, query.source);
  if (far_cut.size() < cut.size()) {
    cut.resize(far_cut.size());
    std::ranges::transform(far_cut, cut.begin(), Reverse);
  }
  return cut;
}

std::vector<ArcId> FindCutOfBands(const State& state, NodeId source, NodeId destination) {
  const Network& network = state.network();
  const NodeSet ahead = Reachable(network, source, [&](NodeId node, const auto& go) {
    for (const Hop& hop : network.hops_from(node)) {
      if (state.spectrum().unused_colours().Any(hop.arc)) go(hop.head);
    }
    for (const Ride& ride : state.rides_from(node)) go(ride.end);
    state.ForEachDrop(node, destination, [&](const Ride&) { go(destination); });
  });
  if (ahead[destination] != 0) return {};
  return CutAround(network, ahead, destination);
}

}  // namespace bandway
