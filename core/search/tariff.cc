#include "core/search/tariff.h"

#include <algorithm>

namespace bandway {

Tariff::Tariff(const Network& network)
    : hop(network.wavelengths() + 1, 1),
      stranded(hop.size()),
      last_link(network.bands() + 1),
      onward_link(last_link.size()) {
  for (const ArcId arc : network.arcs()) {
    const std::vector<int>& lacking = network.link(LinkOf(arc)).unavailable_wavelengths;
    Handicap& handicap = handicaps.emplace_back(Handicap{static_cast<int>(lacking.size())});
    for (size_t first = 0, last = network.band_size() - 1; last < lacking.size(); ++first, ++last) {
      if (network.band_of(lacking[first]) == network.band_of(lacking[last])) ++handicap.bands;
    }
  }
}

int64_t Tariff::PriceOf(const State& state, const Route& route) const {
  const Network& network = state.network();
  const Spectrum& spectrum = state.spectrum();
  int64_t price = int64_t{conversion} * route.conversions();
  route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    const int band = network.band_of(segment.wavelength);
    for (const ArcId arc : arcs) {
      price += Hop(spectrum, arc);
      if (!spectrum.IsBandInUse(arc, band)) price += NewLink(spectrum, arc, arc == arcs.back());
    }
    if (!spectrum.IsBandInUse(arcs.front(), band)) return;
    for (const ArcId arc : state.waveband_paths().Find(segment.path)->arcs) {
      if (arc == arcs.front()) break;
      price += Stranded(spectrum, arc);
    }
  });
  return price;
}

Tariff BalancedTariff(const Network& network) {
  // `when_empty`, and up to `when_full` with the square of the share that is used.
  const auto rising = [](int when_empty, int when_full, int64_t used, int64_t all) {
    return when_empty + static_cast<int>((when_full - when_empty) * used * used / (all * all));
  };
  Tariff tariff(network);
  for (int taken = 0; taken <= network.wavelengths(); ++taken) {
    tariff.hop[taken] = rising(200, 1700, taken, network.wavelengths());
  }
  if (!network.mid_band_drop()) tariff.stranded = tariff.hop;
  for (int bands = 0; bands <= network.bands(); ++bands) {
    tariff.onward_link[bands] = rising(100, 600, bands + 1, network.bands());
  }
  tariff.conversion = 2 * Tariff::kPort;
  return tariff;
}

}  // namespace bandway
