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

std::string Name(const Network& network, NodeId node) { return Quote(network.node(node).name); }
std::string Name(const Network& network, ArcId arc) {
  return Quote(network.link(LinkOf(arc)).name);
}

template <typename Id>
std::string Names(const Network& network, const std::vector<Id>& ids) {
  std::string names;
  for (size_t i = 0; i < std::min(ids.size(), kNamedInMessage); ++i) {
    absl::StrAppend(&names, i > 0 ? ", " : "", Name(network, ids[i]));
  }
  if (ids.size() <= kNamedInMessage) return names;
  return absl::StrCat(names, " and ", ids.size() - kNamedInMessage, " more");
}

Blocked GaveUp(const Network& network, const Query& query) {
  return {BlockReason::kSearchLimit,
          absl::StrCat("the search for a route ", DescribeEnds(network, query),
                       " gave up; one may exist")};
}

// Explains a query that has no constraints.
class Explainer {
 public:
  Explainer(const State& state, const Query& query, FindRoute find)
      : state_(state), network_(state.network()), query_(query), find_(find) {}

  Blocked Explain() {
    if (!network_.Connected(query_.source, query_.destination)) {
      return {BlockReason::kNoRoute, absl::StrCat("no links lead ", Ends())};
    }
    if (std::optional<Blocked> blocked = ByClosedLinks()) return *blocked;
    if (std::optional<Blocked> blocked = ByFullLinks()) return *blocked;
    if (std::optional<Blocked> blocked = ByConverters()) return *blocked;
    if (std::optional<Blocked> blocked = ByBands()) return *blocked;
    return {BlockReason::kConstraints,
            absl::StrCat("no free route ", Ends(), " keeps every segment within the reach of ",
                         network_.spec().reach_km.value_or(0), " km")};
  }

 private:
  std::string Ends() const { return DescribeEnds(network_, query_); }

  Blocked ByCut(BlockReason reason, const char* fault, std::vector<ArcId> cut) const {
    const bool has_closed =
        reason != BlockReason::kNoRoute && state_.state_of(cut) != LinkState::kUp;
    return {reason,
            absl::StrCat("every way ", Ends(), " crosses ", fault,
                         has_closed ? ", or one that is not up: " : ": ", Names(network_, cut)),
            std::move(cut)};
  }

  std::optional<Blocked> ByClosedLinks() const {
    if (state_.link_states().empty()) return std::nullopt;
    std::vector<ArcId> cut = FindCut(network_, query_, [&](ArcId arc) {
      return state_.state_of(LinkOf(arc)) == LinkState::kUp;
    });
    if (cut.empty()) return std::nullopt;
    return ByCut(BlockReason::kNoRoute, "a link that is down or draining", std::move(cut));
  }

  std::optional<Blocked> ByFullLinks() const {
    std::vector<ArcId> cut = FindCut(
        network_, query_, [&](ArcId arc) { return state_.spectrum().HasFreeWavelength(arc); });
    if (cut.empty()) return std::nullopt;
    return ByCut(BlockReason::kNoWavelength, "a full link", std::move(cut));
  }

  std::optional<Blocked> ByConverters() {
    Query relaxed = query_;
    relaxed.ignore_converters = true;
    Route route;
    if (find_(relaxed, route) != SearchResult::kFound) return std::nullopt;
    std::vector<NodeId> nodes;
    route.ForEachSegment([&](const Segment&, std::span<const ArcId> arcs) {
      const NodeId end = network_.head(arcs.back());
      if (end != query_.destination && !state_.has_free_converter(end)) nodes.push_back(end);
    });
    return Blocked{BlockReason::kNoConverter,
                   absl::StrCat("the route ", Ends(), " needs a conversion where no converter is ",
                                "free: at ", Names(network_, nodes)),
                   {},
                   nodes};
  }

  // Supposes a converter at every node, so that only bands can be in the way.
  std::optional<Blocked> ByBands() const {
    const NodeSet ahead = Reachable(network_, query_.source, [&](NodeId node, const auto& go) {
      for (const Hop& hop : network_.hops_from(node)) {
        if (state_.spectrum().unused_colours().Any(hop.arc)) go(hop.head);
      }
      ForEachRide(state_, query_, node, [&](const Ride& ride) { go(ride.end); });
    });
    if (ahead[query_.destination] != 0) return std::nullopt;
    return ByCut(BlockReason::kNoWaveband,
                 "a link that is full or whose free wavelengths are in bands that lead elsewhere",
                 CutAround(network_, ahead, query_.destination));
  }

  const State& state_;
  const Network& network_;
  const Query& query_;
  FindRoute find_;
};

// Names the one constraint, if there is one, without which `query` would have a route.
Blocked ByConstraints(const State& state, const Query& query, FindRoute find) {
  const Network& network = state.network();
  Route route;
  const auto fits_without = [&](const auto& drop) {
    Query relaxed = query;
    drop(relaxed);
    return find(relaxed, route) == SearchResult::kFound;
  };
  const auto blocked = [&](const auto&... why) {
    return Blocked{BlockReason::kConstraints,
                   absl::StrCat("no free route ", DescribeEnds(network, query), " ", why...)};
  };

  const Limits& limits = query.limits;
  if (limits.hops && fits_without([](Query& q) { q.limits.hops.reset(); })) {
    return blocked("keeps to max_hops ", *limits.hops, "; the best has ", route.hops());
  }
  if (limits.length && fits_without([](Query& q) { q.limits.length.reset(); })) {
    return blocked("keeps to max_length_km ", ToKm(*limits.length), "; the best has ",
                   ToKm(network.Length(route.arcs).value_or(0)));
  }
  if (limits.conversions && fits_without([](Query& q) { q.limits.conversions.reset(); })) {
    return blocked("keeps to max_conversions ", *limits.conversions, "; the best has ",
                   route.conversions());
  }
  if (!query.via.empty() && fits_without([](Query& q) { q.via = {}; })) {
    return blocked("passes ", Names(network, std::vector(query.via.begin(), query.via.end())));
  }
  if (query.excluded != nullptr && fits_without([](Query& q) { q.excluded = nullptr; })) {
    std::erase_if(route.arcs, [&](ArcId arc) { return !query.Excludes(arc); });
    Blocked result = blocked("avoids all that it must; the best uses ", Names(network, route.arcs));
    result.arcs = route.arcs;
    return result;
  }
  return blocked("keeps to all the constraints, and dropping any one of them is not enough");
}

}  // namespace

Blocked ExplainBlock(const State& state, const Query& query, SearchResult result, FindRoute find) {
  if (result == SearchResult::kGaveUp) return GaveUp(state.network(), query);
  const Query plain = {.source = query.source, .destination = query.destination};
  if (IsConstrained(query)) {
    Route route;
    if (find(plain, route) != SearchResult::kNone) {
      return ByConstraints(state, query, find);
    }
  }
  return Explainer(state, plain, find).Explain();
}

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

std::string DescribeEnds(const Network& network, const Query& query) {
  return absl::StrCat("from ", Name(network, query.source), " to ",
                      Name(network, query.destination));
}

std::string DescribeLinks(const Network& network, const std::vector<ArcId>& arcs) {
  return Names(network, arcs);
}

}  // namespace bandway
