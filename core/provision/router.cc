#include "core/provision/router.h"

#include <algorithm>
#include <ranges>

#include "absl/strings/str_cat.h"
#include "core/provision/risks.h"

namespace bandway {
namespace {

constexpr int kMaxDepth = 64;
// What one search takes from the budget, besides the steps that it counts itself. It is more than
// the search costs, so that a request that branches in vain gives up within milliseconds.
constexpr int64_t kStepsPerSearch = 20'000;
constexpr int64_t kStepsPerArc = 8;

// `query` from its destination to its source. `via` is room for the via nodes.
Query Reversed(Query query, std::vector<NodeId>& via) {
  std::swap(query.source, query.destination);
  via.assign(query.via.rbegin(), query.via.rend());
  query.via = via;
  return query;
}

bool IsMirrored(std::span<const ArcId> arcs, std::span<const ArcId> back) {
  return std::equal(arcs.begin(), arcs.end(), back.rbegin(), back.rend(),
                    [](ArcId arc, ArcId other) { return Reverse(arc) == other; });
}

}  // namespace

SearchResult Router::Find(const Query& query, Way& way) {
  way.reverse.Clear();
  if (!both_directions_) return FindOneWay(query, way.forward);
  NarrowedQuery open(state().network(), query);
  for (const LinkId link : state().network().links()) {
    if (!IsFreeBothWays(ForwardArc(link))) open.Without(link);
  }
  return FindBothWays(open.query(), 0, way);
}

SearchResult Router::FindBeside(const Way& placed, const Query& query, Way& way) {
  Transaction trial(&transaction_);
  trial.Place(placed.forward);
  if (both_directions_) trial.Place(placed.reverse);
  return Router(search_, policy_, trial, both_directions_).Find(query, way);
}

bool Router::MayBranch(const Query& query, int depth) {
  return *query.budget > 0 && depth < kMaxDepth;
}

SearchResult Router::FindOneWay(const Query& query, Route& route) {
  const SearchResult result = search_.Find(state(), query, policy_, route);
  *query.budget -= kStepsPerSearch + kStepsPerArc * state().network().arc_count();
  return result;
}

SearchResult Router::FindBothWays(const Query& query, int depth, Way& way) {
  std::vector<NodeId> via;
  const Query reversed = Reversed(query, via);
  SearchResult result = FindOneWay(query, way.forward);
  if (result != SearchResult::kFound || Mirror(reversed, way.forward, way.reverse)) return result;
  const std::vector<ArcId> arcs = way.forward.arcs;
  result = FindOneWay(reversed, way.reverse);
  if (result != SearchResult::kFound || Mirror(query, way.reverse, way.forward)) return result;

  for (const ArcId arc : arcs) {
    if (!MayBranch(query, depth)) break;
    NarrowedQuery narrowed(state().network(), query);
    result = FindBothWays(narrowed.Without(LinkOf(arc)), depth + 1, way);
    if (result == SearchResult::kFound) return result;
  }
  return SearchResult::kGaveUp;
}

bool Router::Mirror(const Query& query, const Route& route, Route& back) {
  ArcSet excluded(state().network().arc_count(), 1);
  for (const ArcId arc : route.arcs) excluded[Reverse(arc)] = 0;
  Query along = query;
  along.excluded = &excluded;
  Transaction trial(&transaction_);
  trial.Place(route);
  if (FindOneWay(along, back) != SearchResult::kFound || !IsMirrored(route.arcs, back.arcs)) {
    return false;
  }
  // Where `route` doubles back over a link, `back` may ride what the trial set up. Those ids are
  // gone with the trial, and the two routes must be good in either order.
  const Change& change = trial.change();
  return std::ranges::none_of(back.segments, [&](const Segment& segment) {
    return std::ranges::any_of(change.waveband_paths, [&](const Edit<WavebandPath>& edit) {
      return edit.after->id == segment.path;
    });
  });
}

bool Router::IsFreeBothWays(ArcId arc) const {
  const Spectrum& spectrum = state().spectrum();
  return spectrum.HasFreeWavelength(arc) && spectrum.HasFreeWavelength(Reverse(arc));
}

Blocked Router::Explain(const Query& query, SearchResult result) {
  Query forward = query;
  forward.budget = nullptr;
  if (!both_directions_ || result == SearchResult::kGaveUp) {
    return search_.Explain(state(), forward, policy_, result);
  }
  std::vector<NodeId> via;
  Route route;
  for (const Query& one_way : {forward, Reversed(forward, via)}) {
    result = search_.Find(state(), one_way, policy_, route);
    if (result != SearchResult::kFound) return search_.Explain(state(), one_way, policy_, result);
  }
  const Network& network = state().network();
  const std::string ends = DescribeEnds(network, query);
  std::vector<ArcId> cut = FindCut(network, query, [&](ArcId arc) { return IsFreeBothWays(arc); });
  if (!cut.empty()) {
    return {BlockReason::kNoWavelength,
            absl::StrCat("every way ", ends, " crosses a link that is full in one direction: ",
                         DescribeLinks(network, cut)),
            std::move(cut)};
  }
  Way way;
  int64_t budget = Wrwa::kDefaultBudget;
  const bool fits_unconstrained =
      Find({.source = query.source, .destination = query.destination, .budget = &budget}, way) ==
      SearchResult::kFound;
  return {fits_unconstrained ? BlockReason::kConstraints : BlockReason::kNoWaveband,
          absl::StrCat("there are routes ", ends, " and back, but no two over the same links ",
                       fits_unconstrained ? "keep to the constraints"
                                          : "have the bands and converters that they need")};
}

}  // namespace bandway
