#include "core/search/via.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"

namespace bandway {
namespace {

// Of the nodes that one waveband path repeats, how many are watched in the next round. More would
// save rounds, but each doubles the labels that a node may need.
constexpr size_t kNodesPerRound = 2;

// The first and the last node that `arcs` come back to.
void AddRepeatedNodes(const Network& network, std::span<const ArcId> arcs,
                      std::vector<Once>& faults) {
  absl::flat_hash_set<NodeId> seen = {network.tail(arcs.front())};
  std::vector<Once> repeated;
  for (const ArcId arc : arcs) {
    const NodeId node = network.head(arc);
    if (!seen.insert(node).second) repeated.push_back({Once::Kind::kNode, node.value()});
  }
  if (repeated.size() > kNodesPerRound) repeated.erase(repeated.begin() + 1, repeated.end() - 1);
  faults.insert(faults.end(), repeated.begin(), repeated.end());
}

// What `route` uses more often than it may.
std::vector<Once> FindFaults(const State& state, const Query& query, const Route& route) {
  const Network& network = state.network();
  std::vector<Once> faults;
  route.ForEachSegment([&](const Segment&, std::span<const ArcId> arcs) {
    AddRepeatedNodes(network, arcs, faults);
  });
  if (!faults.empty()) return faults;

  absl::flat_hash_set<std::pair<ArcId, int>> bands;
  absl::flat_hash_map<NodeId, int> conversions;
  route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    for (const ArcId arc : arcs) {
      if (!bands.emplace(arc, network.band_of(segment.wavelength)).second) {
        faults.push_back({Once::Kind::kArc, arc.value()});
      }
    }
    const NodeId start = network.tail(arcs.front());
    const std::optional<int> converters = network.node(start).converters;
    if (&segment == &route.segments.front() || !converters || query.ignore_converters) return;
    if (state.conversions_at(start) + ++conversions[start] > *converters) {
      faults.push_back({Once::Kind::kConverter, start.value()});
    }
  });
  return faults;
}

// Leaves `route` empty if it finds none. Returns whether that, or its optimality, is proven.
bool Refine(LabelSearch& search, const State& state, const Query& query, bool convert_at_vias,
            int64_t& budget, Route& route) {
  std::vector<Once> watched;
  bool exact = true;
  while (watched.size() <= Once::kMost) {
    const SearchResult result =
        search.Find(state, query, {{}, watched, convert_at_vias}, budget, route);
    if (result != SearchResult::kFound) {
      route.Clear();
      return exact && result == SearchResult::kNone;
    }
    const std::vector<Once> faults = FindFaults(state, query, route);
    if (faults.empty()) return exact;
    for (const Once& fault : faults) {
      exact = exact && fault.kind == Once::Kind::kNode;
      if (std::ranges::count(watched, fault) == 0) watched.push_back(fault);
    }
  }
  route.Clear();
  return false;
}

}  // namespace

SearchResult FindVia(LabelSearch& search, const State& state, const Query& query, int64_t& budget,
                     Route& route) {
  const int64_t reserve = budget / 2;
  budget -= reserve;
  const bool is_proven = Refine(search, state, query, /*convert_at_vias=*/false, budget, route);
  budget += reserve;
  if (!is_proven && route.arcs.empty()) {
    Refine(search, state, query, /*convert_at_vias=*/true, budget, route);
  }
  if (!route.arcs.empty()) return SearchResult::kFound;
  return is_proven ? SearchResult::kNone : SearchResult::kGaveUp;
}

}  // namespace bandway
