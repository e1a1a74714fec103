#include "core/tidy/prices.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace bandway::tidy {
namespace {

// In hundredths of a port. What is "when full" comes on top, and grows steeply with the use.
struct Tariff {
  int hop;
  int hop_when_full;
  int onward_percent;  // Of the two optical ports.
  int band_when_full;
  int stranded_quarters;
};
constexpr Tariff kObjective = {4, 30, 100, 0, 0};
constexpr std::array<Tariff, 3> kGuessTariffs = {
    {{10, 150, 55, 10, 3}, {10, 80, 40, 16, 4}, {20, 80, 25, 16, 3}}};

Prices PricesOf(const Network& network, double port_cost_ratio, const Tariff& tariff) {
  const double oeo_port = kPortPrice / std::max(port_cost_ratio, 1.0);
  // A band of one wavelength is never shared.
  const int onward_percent = network.band_size() == 1 ? 100 : tariff.onward_percent;
  const auto onward =
      static_cast<int>(std::round(2 * oeo_port * port_cost_ratio * onward_percent / 100));
  Prices prices = {.conversion = static_cast<int>(std::round(2 * oeo_port)),
                   .stranded_quarters = network.mid_band_drop() ? 0 : tariff.stranded_quarters};
  for (int taken = 0; taken <= network.wavelengths(); ++taken) {
    const double use = 1.0 * taken / network.wavelengths();
    prices.hop.push_back(tariff.hop + static_cast<int>(tariff.hop_when_full * use * use * use));
  }
  for (int bands = 0; bands <= network.bands(); ++bands) {
    const double use = std::min((bands + 1.0) / network.bands(), 1.0);
    prices.last_link.push_back(static_cast<int>(tariff.band_when_full * use * use * use * use));
    prices.onward_link.push_back(prices.last_link.back() + onward);
  }
  return prices;
}

}  // namespace

Prices Prices::Objective(const Network& network, double port_cost_ratio) {
  return PricesOf(network, port_cost_ratio, kObjective);
}

std::vector<Prices> Prices::Guesses(const Network& network, double port_cost_ratio) {
  std::vector<Prices> guesses;
  guesses.reserve(kGuessTariffs.size());
  for (const Tariff& tariff : kGuessTariffs) {
    guesses.push_back(PricesOf(network, port_cost_ratio, tariff));
    guesses.back().likely_extra_per_hop = kPortPrice / 10;
  }
  return guesses;
}

int64_t Prices::Of(const State& state) const {
  const Network& network = state.network();
  int64_t sum =
      conversion * state.totals().conversions + onward_link[0] * state.totals().ooo_ports / 2;
  for (const ArcId arc : network.arcs()) {
    const auto first = hop.begin() + network.wavelengths() - network.available_count(arc);
    sum += std::accumulate(first, first + state.spectrum().lit_count(arc), 0);
  }
  return sum;
}

}  // namespace bandway::tidy
