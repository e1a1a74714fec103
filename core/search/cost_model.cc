#include "core/search/cost_model.h"

#include <algorithm>

namespace bandway {
namespace {

// Conversions outweigh new links, and new links outweigh hops, up to 2^bits of each.
CostModel InThePapersOrder(const Network& network, int bits) {
  CostModel model(network);
  std::ranges::fill(model.last_link, Price{1} << bits);
  model.onward_link = model.last_link;
  model.conversion = Price{1} << 2 * bits;
  return model;
}

}  // namespace

CostModel CostModel::Wrwa(const Network& network) { return InThePapersOrder(network, 18); }

CostModel CostModel::Shortest(const Network& network) {
  CostModel model = InThePapersOrder(network, kTieBits / 3);
  model.length_first = true;
  return model;
}

CostModel CostModel::Balanced(const Network& network) {
  CostModel model(network);
  const int64_t wavelengths = network.wavelengths();
  for (int64_t taken = 0; taken <= wavelengths; ++taken) {
    model.hop[taken] =
        100 + 1500 * taken * taken * taken / (wavelengths * wavelengths * wavelengths);
    model.stranded[taken] = network.mid_band_drop() ? 0 : 3 * model.hop[taken] / 4;
  }
  const int bands = network.bands();
  for (int used = 0; used <= bands; ++used) {
    model.onward_link[used] = 220 + 100 * (used + 1) * (used + 1) / (bands * bands);
  }
  model.conversion = 2 * kPort;
  model.grows = true;
  return model;
}

CostModel::CostModel(const Network& network)
    : hop(network.wavelengths() + 1, 1),
      stranded(hop.size()),
      last_link(network.bands() + 1),
      onward_link(last_link.size()) {
  for (const ArcId arc : network.arcs()) {
    const std::vector<int>& gaps = network.link(LinkOf(arc)).unavailable_wavelengths;
    Lacking& lacking = lacking_.emplace_back(Lacking{static_cast<int>(gaps.size())});
    for (size_t first = 0, last = network.band_size() - 1; last < gaps.size(); ++first, ++last) {
      if (network.band_of(gaps[first]) == network.band_of(gaps[last])) ++lacking.bands;
    }
  }
}

Cost CostModel::CostOf(const State& state, const Query& query, const Route& route) const {
  const Spectrum& spectrum = state.spectrum();
  Price price = conversion * std::max(route.conversions(), 0);
  Metres length = 0;
  route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    const int band = state.network().band_of(segment.wavelength);
    price += query.CountHeldAlone(band, arcs) * last_link.front();
    for (const ArcId arc : arcs) {
      price += Hop(spectrum, arc);
      length += Length(state.network(), arc);
      if (!spectrum.IsBandInUse(arc, band)) price += NewLink(spectrum, arc, arc == arcs.back());
    }
    if (!spectrum.IsBandInUse(arcs.front(), band)) return;
    const std::vector<ArcId>& path = state.waveband_paths().Find(segment.path)->arcs;
    price += Stranded(spectrum, {path.begin(), std::ranges::find(path, arcs.front())});
  });
  return CostOf(price, length);
}

}  // namespace bandway
