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
  Tariff tariff(network);
  const int64_t wavelengths = network.wavelengths();
  for (int64_t taken = 0; taken <= wavelengths; ++taken) {
    const int64_t crowding =
        1500 * taken * taken * taken / (wavelengths * wavelengths * wavelengths);
    tariff.hop[taken] = 100 + static_cast<int>(crowding);
    tariff.stranded[taken] = network.mid_band_drop() ? 0 : 3 * tariff.hop[taken] / 4;
  }
  const int bands = network.bands();
  for (int used = 0; used <= bands; ++used) {
    tariff.onward_link[used] = 250 + 100 * (used + 1) * (used + 1) / (bands * bands);
  }
  tariff.conversion = 2 * Tariff::kPort;
  return tariff;
}

}  // namespace bandway
