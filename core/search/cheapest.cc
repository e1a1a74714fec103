#include "core/search/cheapest.h"

#include <array>

#include "core/search/moves.h"

namespace bandway {
namespace {

std::array<SegmentBan, 2> BansFor(const Network& network, const Clash& clash) {
  const auto& [one, other] = clash.segments;
  const int band = network.band_of(one.wavelength);
  return {SegmentBan{one.end, clash.arc, band}, SegmentBan{other.end, clash.arc, band}};
}

}  // namespace

SearchResult Cheapest::Find(const State& state, const Query& query, const Tariff& tariff,
                            int64_t& budget, Route& route) {
  const Network& network = state.network();
  const SearchResult result = search_->Find({state, query, tariff}, budget, route);
  if (result != SearchResult::kFound) return result;
  if (WithinLimits(network, query, route) && !FindClash(network, route)) return result;

  return clashes_.Resolve(
      network,
      [&](std::span<const SegmentBan> bans, Route& found) {
        return search_->Find({state, query, tariff, /*strict=*/true, bans}, budget, found);
      },
      [&](const Route& found) { return tariff.PriceOf(state, found); },
      [&](const Clash& clash) { return BansFor(network, clash); }, route);
}

}  // namespace bandway
