#pragma once

#include <cstdint>
#include <optional>

#include "core/network/spec.h"

namespace bandway {

// What --wavelengths, --band-size, --converters and --mid-band-drop change in a network.
struct NetworkOverrides {
  void ApplyTo(NetworkSpec& spec) const {
    spec.wavelengths = wavelengths.value_or(spec.wavelengths);
    spec.band_size = band_size.value_or(spec.band_size);
    spec.mid_band_drop = mid_band_drop.value_or(spec.mid_band_drop);
    if (!converters) return;
    for (NodeSpec& node : spec.nodes) node.converters = converters;
  }

  bool operator==(const NetworkOverrides&) const = default;

  std::optional<int> wavelengths;
  std::optional<int> band_size;
  std::optional<int> converters;  // At every node.
  std::optional<bool> mid_band_drop;
};

// Declares those flags on a CLI11 `app`. A template, so that the core need not depend on CLI11.
template <typename App>
void AddOverrideFlags(App& app, NetworkOverrides& overrides) {
  app.add_option("--wavelengths", overrides.wavelengths,
                 "Wavelengths on each fibre, instead of the network's (64 if it does not say)")
      ->type_name("K");
  app.add_option("--band-size", overrides.band_size,
                 "Wavelengths in each band, instead of the network's (4 if it does not say)")
      ->type_name("G");
  app.add_option(
         "--converters", overrides.converters,
         "Converters at every node, instead of the network's (unlimited if it does not say)")
      ->type_name("N");
  // add_flag() would take the optional for a counter, and set it even if no flag is given.
  app.add_flag_function(
      "--mid-band-drop,!--no-mid-band-drop",
      [&overrides](int64_t count) { overrides.mid_band_drop = count > 0; },
      "Let a lightpath leave a band that passes through its destination");
}

}  // namespace bandway
