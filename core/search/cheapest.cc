#include "core/search/cheapest.h"

#include <algorithm>
#include <array>
#include <optional>

#include "core/search/moves.h"

namespace bandway {
namespace {

// Branching stops at this depth, however much budget is left.
constexpr size_t kMaxBans = 64;

// Two bans. Every legal route keeps to at least one of them, and the clashing route to neither.
using Clash = std::array<SegmentBan, 2>;

std::optional<Clash> FindClash(const Network& network, const Route& route) {
  std::optional<Clash> clash;
  route.ForEachSegment([&](const Segment& one, std::span<const ArcId> one_arcs) {
    const int band = network.band_of(one.wavelength);
    route.ForEachSegment([&](const Segment& other, std::span<const ArcId> other_arcs) {
      if (clash || &one >= &other || network.band_of(other.wavelength) != band) return;
      const auto shared = std::ranges::find_first_of(one_arcs, other_arcs);
      if (shared == one_arcs.end()) return;
      clash = {SegmentBan{network.head(one_arcs.back()), *shared, band},
               SegmentBan{network.head(other_arcs.back()), *shared, band}};
    });
  });
  return clash;
}

}  // namespace

SearchResult Cheapest::Find(const State& state, const Query& query, const Tariff& tariff,
                            int64_t& budget, Route& route) {
  const Network& network = state.network();
  const SearchResult result = search_->Find({state, query, tariff}, budget, route);
  if (result != SearchResult::kFound) return result;
  if (WithinLimits(network, query, route) && !FindClash(network, route)) return result;

  route.Clear();
  const bool complete = Branch({state, query, tariff, /*strict=*/true}, budget, route);
  if (!route.arcs.empty()) return SearchResult::kFound;
  return complete ? SearchResult::kNone : SearchResult::kGaveUp;
}

bool Cheapest::Branch(PricedSearch::Task task, int64_t& budget, Route& best) {
  task.bans = bans_;
  const SearchResult result = search_->Find(task, budget, candidate_);
  if (result != SearchResult::kFound) return result == SearchResult::kNone;
  const auto price = [&](const Route& route) { return task.tariff.PriceOf(task.state, route); };
  if (!best.arcs.empty() && price(candidate_) >= price(best)) return true;

  const std::optional<Clash> clash = FindClash(task.state.network(), candidate_);
  if (!clash) {
    best = candidate_;
    return true;
  }
  if (bans_.size() == kMaxBans) return false;
  bool complete = true;
  for (const SegmentBan& ban : *clash) {
    bans_.push_back(ban);
    complete = Branch(task, budget, best) && complete;
    bans_.pop_back();
  }
  return complete;
}

}  // namespace bandway
