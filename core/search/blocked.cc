#include "core/search/blocked.h"

#include <algorithm>
#include <optional>

#include "absl/strings/str_cat.h"
#include "core/search/moves.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

using NodeSet = IndexedVector<NodeId, uint8_t>;

// How many links or nodes a message names. The lists beside it hold them all.
constexpr size_t kNamedInMessage = 4;

// The nodes that can be reached from `root`, where `moves(node, go)` calls `go(next node)`.
template <typename Moves>
NodeSet Flood(const Network& network, NodeId root, Moves moves) {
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
  return Flood(network, root, [&](NodeId node, const auto& go) {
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

class Explainer {
 public:
  Explainer(const State& state, const Query& query, Wrwa& search)
      : state_(state), network_(state.network()), query_(query), search_(search) {}

  Blocked Explain(SearchResult result) {
    if (result == SearchResult::kGaveUp) {
      return {BlockReason::kSearchLimit,
              absl::StrCat("the search for a route ", Ends(), " gave up; one may exist")};
    }
    if (!network_.Connected(query_.source, query_.destination)) {
      return {BlockReason::kNoRoute, absl::StrCat("no links lead ", Ends())};
    }
    if (std::optional<Blocked> blocked = ByFullLinks()) return *blocked;
    if (std::optional<Blocked> blocked = ByConverters()) return *blocked;
    if (std::optional<Blocked> blocked = ByBands()) return *blocked;
    return {BlockReason::kConstraints,
            absl::StrCat("no free route ", Ends(), " keeps every segment within the reach of ",
                         network_.spec().reach_km.value_or(0), " km")};
  }

 private:
  std::string Name(NodeId node) const { return Quote(network_.node(node).name); }
  std::string Name(ArcId arc) const { return Quote(network_.link(LinkOf(arc)).name); }
  std::string Ends() const {
    return absl::StrCat("from ", Name(query_.source), " to ", Name(query_.destination));
  }
  template <typename Id>
  std::string Names(const std::vector<Id>& ids) const {
    std::string names;
    for (size_t i = 0; i < std::min(ids.size(), kNamedInMessage); ++i) {
      absl::StrAppend(&names, i > 0 ? ", " : "", Name(ids[i]));
    }
    if (ids.size() <= kNamedInMessage) return names;
    return absl::StrCat(names, " and ", ids.size() - kNamedInMessage, " more");
  }

  std::optional<Blocked> ByFullLinks() const {
    const Spectrum& spectrum = state_.spectrum();
    const NodeSet ahead = FloodArcs(network_, query_.source,
                                    [&](ArcId arc) { return spectrum.HasFreeWavelength(arc); });
    if (ahead[query_.destination] != 0) return std::nullopt;
    std::vector<ArcId> cut = CutAround(network_, ahead, query_.destination);

    // There is a cut nearest to each end. The smaller is the better hint.
    const NodeSet behind = FloodArcs(network_, query_.destination, [&](ArcId arc) {
      return spectrum.HasFreeWavelength(Reverse(arc));
    });
    const std::vector<ArcId> far_cut = CutAround(network_, behind, query_.source);
    if (far_cut.size() < cut.size()) {
      cut.resize(far_cut.size());
      std::ranges::transform(far_cut, cut.begin(), Reverse);
    }
    return Blocked{BlockReason::kNoWavelength,
                   absl::StrCat("every way ", Ends(), " crosses a full link: ", Names(cut)), cut};
  }

  std::optional<Blocked> ByConverters() {
    Query relaxed = query_;
    relaxed.ignore_converters = true;
    Route route;
    if (search_.Find(state_, relaxed, route) != SearchResult::kFound) return std::nullopt;
    std::vector<NodeId> nodes;
    route.ForEachSegment([&](const Segment&, std::span<const ArcId> arcs) {
      const NodeId end = network_.head(arcs.back());
      if (end != query_.destination && !state_.has_free_converter(end)) nodes.push_back(end);
    });
    return Blocked{BlockReason::kNoConverter,
                   absl::StrCat("the route ", Ends(), " needs a conversion where no converter is ",
                                "free: at ", Names(nodes)),
                   {},
                   nodes};
  }

  // Supposes a converter at every node, so that only bands can be in the way.
  std::optional<Blocked> ByBands() const {
    const NodeSet ahead = Flood(network_, query_.source, [&](NodeId node, const auto& go) {
      for (const Hop& hop : network_.hops_from(node)) {
        if (state_.spectrum().unused_colours().Any(hop.arc)) go(hop.head);
      }
      ForEachRide(state_, query_, node, [&](const Ride& ride) { go(ride.end); });
    });
    if (ahead[query_.destination] != 0) return std::nullopt;
    const std::vector<ArcId> cut = CutAround(network_, ahead, query_.destination);
    return Blocked{BlockReason::kNoWaveband,
                   absl::StrCat("every way ", Ends(), " crosses a link that is full or whose free ",
                                "wavelengths are in bands that lead elsewhere: ", Names(cut)),
                   cut};
  }

  const State& state_;
  const Network& network_;
  const Query& query_;
  Wrwa& search_;
};

}  // namespace

Blocked ExplainBlock(const State& state, const Query& query, SearchResult result, Wrwa& search) {
  return Explainer(state, query, search).Explain(result);
}

}  // namespace bandway
