#pragma once

#include <limits>
#include <optional>

#include "core/network/spec.h"

namespace bandway {

// What flags such as --wavelengths and --reach-km change in a network.
struct NetworkOverrides {
  static constexpr int kUnlimited = std::numeric_limits<int>::max();  // As `converters`.

  void ApplyTo(NetworkSpec& spec) const {
    spec.wavelengths = wavelengths.value_or(spec.wavelengths);
    spec.band_size = band_size.value_or(spec.band_size);
    spec.mid_band_drop = mid_band_drop.value_or(spec.mid_band_drop);
    if (reach_km) spec.reach_km = reach_km;
    spec.grid.first_channel_ghz = first_channel_ghz.value_or(spec.grid.first_channel_ghz);
    spec.grid.spacing_ghz = spacing_ghz.value_or(spec.grid.spacing_ghz);
    if (!converters) return;
    for (NodeSpec& node : spec.nodes) {
      node.converters = converters == kUnlimited ? std::nullopt : converters;
    }
  }

  bool operator==(const NetworkOverrides&) const = default;

  std::optional<int> wavelengths;
  std::optional<int> band_size;
  std::optional<int> converters;  // At every node.
  std::optional<bool> mid_band_drop;
  std::optional<double> reach_km;
  std::optional<double> first_channel_ghz;
  std::optional<double> spacing_ghz;
};

}  // namespace bandway
