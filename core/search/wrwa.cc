#include "core/search/wrwa.h"

#include <array>

#include "core/search/moves.h"
#include "core/search/via.h"

namespace bandway {
namespace {

std::array<Ban, 2> BansFor(const Spectrum& spectrum, const Clash& clash) {
  const auto& [one, other] = clash.segments;
  const int colour = spectrum.ColourOf(one.wavelength);
  if (one.wavelength == other.wavelength) {
    return {Ban{clash.arc, colour, one.start}, Ban{clash.arc, colour, other.start}};
  }
  return {Ban{clash.arc, colour}, Ban{clash.arc, spectrum.ColourOf(other.wavelength)}};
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
      distances_(state.network()),
      round_search_(RoundSearch::Create(state)),
      label_search_(LabelSearch::Create(state)) {}

SearchResult Wrwa::Find(const State& state, const Query& query, Route& route) {
  if (!round_search_->Find(state, query, distances_, route)) return SearchResult::kNone;

  const Network& network = state.network();
  // With one colour to a band, two segments that clashed could be cut short into one.
  const bool may_clash = state.spectrum().colours() > network.bands();
  if (!query.via.empty() || !query.held_alone.empty() || !WithinLimits(network, query, route) ||
      (may_clash && FindClash(network, route))) {
    int64_t own_budget = budget_;
    const SearchResult result =
        FindByLabels(state, query, query.budget != nullptr ? *query.budget : own_budget, route);
    if (result != SearchResult::kFound) return result;
  }
  if (state.spectrum().has_unavailable_wavelengths()) LowerWavelengths(state, route);
  return SearchResult::kFound;
}

SearchResult Wrwa::FindByLabels(const State& state, const Query& query, int64_t& budget,
                                Route& route) {
  if (!query.via.empty()) return FindVia(*label_search_, state, query, budget, route);
  return clashes_.Resolve(
      state.network(),
      [&](std::span<const Ban> bans, Route& found) {
        return label_search_->Find(state, query, {bans}, budget, found);
      },
      [&](const Route& found) { return PriceOf(state.network(), query, found); },
      [&](const Clash& clash) { return BansFor(state.spectrum(), clash); }, route);
}

}  // namespace bandway
