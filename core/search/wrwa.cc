#include "core/search/wrwa.h"

#include <algorithm>
#include <array>
#include <optional>

#include "core/search/moves.h"
#include "core/search/via.h"

namespace bandway {
namespace {

// Branching stops at this depth, however much budget is left.
constexpr size_t kMaxColourBans = 64;

// Two bans. Every legal route keeps to at least one of them, and the clashing route to neither.
using ColourClash = std::array<Ban, 2>;

std::optional<ColourClash> FindClash(const State& state, const Route& route) {
  const Network& network = state.network();
  std::optional<ColourClash> clash;
  route.ForEachSegment([&](const Segment& one, std::span<const ArcId> one_arcs) {
    route.ForEachSegment([&](const Segment& other, std::span<const ArcId> other_arcs) {
      if (clash || &one >= &other || one.path.valid() || other.path.valid()) return;
      if (network.band_of(one.wavelength) != network.band_of(other.wavelength)) return;
      const auto shared = std::ranges::find_first_of(one_arcs, other_arcs);
      if (shared == one_arcs.end()) return;
      clash = {Ban{*shared, state.spectrum().ColourOf(one.wavelength)},
               Ban{*shared, state.spectrum().ColourOf(other.wavelength)}};
      if (one.wavelength == other.wavelength) {
        (*clash)[0].start = network.tail(one_arcs.front());
        (*clash)[1].start = network.tail(other_arcs.front());
      }
    });
  });
  return clash;
}

// A colour stands for one wavelength of its band. Along a given route, a lower one may do as well.
void LowerWavelengths(const State& state, Route& route) {
  Segment* lowered = route.segments.data();
  route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    if (!segment.path.valid()) {
      lowered->wavelength =
          *state.spectrum().LowestFree(state.network().band_of(segment.wavelength), arcs);
    }
    ++lowered;
  });
}

}  // namespace

Wrwa::Wrwa(const State& state, int64_t budget)
    : budget_(budget),
      round_search_(RoundSearch::Create(state)),
      label_search_(LabelSearch::Create(state)) {}

SearchResult Wrwa::Find(const State& state, const Query& query, Route& route) {
  if (!round_search_->Find(state, query, route)) return SearchResult::kNone;

  // With one colour to a band, two segments that clashed could be cut short into one.
  const bool may_clash = state.spectrum().colours() > state.network().bands();
  if (!query.via.empty() || !query.held_alone.empty() ||
      !WithinLimits(state.network(), query, route) || (may_clash && FindClash(state, route))) {
    route.Clear();
    steps_left_ = query.budget != nullptr ? *query.budget : budget_;
    const bool complete = query.via.empty()
                              ? Branch(state, query, route)
                              : FindVia(*label_search_, state, query, steps_left_, route);
    if (query.budget != nullptr) *query.budget = steps_left_;
    if (route.arcs.empty()) return complete ? SearchResult::kNone : SearchResult::kGaveUp;
  }
  if (state.spectrum().has_unavailable_wavelengths()) LowerWavelengths(state, route);
  return SearchResult::kFound;
}

bool Wrwa::Branch(const State& state, const Query& query, Route& best) {
  const SearchResult result = label_search_->Find(state, query, {bans_}, steps_left_, candidate_);
  if (result != SearchResult::kFound) return result == SearchResult::kNone;
  const auto price = [&](const Route& route) { return PriceOf(state.network(), query, route); };
  if (!best.arcs.empty() && price(candidate_) >= price(best)) return true;

  const std::optional<ColourClash> clash = FindClash(state, candidate_);
  if (!clash) {
    best = candidate_;
    return true;
  }
  if (bans_.size() == kMaxColourBans) return false;
  bool complete = true;
  for (const Ban& ban : *clash) {
    bans_.push_back(ban);
    complete = Branch(state, query, best) && complete;
    bans_.pop_back();
  }
  return complete;
}

}  // namespace bandway
