// What more capacity would buy. Each upgrade is built alone, and gets the very requests that the
// network got without it.
//
//   a link    a second one beside it, with its length, risk groups and GSNR, and every wavelength
//   a node    as many converters as it turns out to use
#pragma once

#include <optional>
#include <vector>

#include "core/audit/growth.h"

namespace bandway::audit {

struct Upgrade {
  bool operator==(const Upgrade&) const = default;

  Resource resource;
  simulation::Estimate gain;  // How many more of the requests are placed.
  // For a node: the most that any run used beyond those that it has.
  std::optional<int> more_converters;
};

// Tries the `candidates` links, and as many nodes, that have the most blame in `growth`, or else
// were full the soonest. `growth` is from Grow() with the same arguments. The greatest gain comes
// first. A node that would use no more converters is left out. If nothing was blocked, there is
// nothing to try.
std::vector<Upgrade> TryUpgrades(const Subject& subject, const Demand& demand,
                                 const GrowthOptions& options, const Growth& growth,
                                 size_t candidates, const Crew& crew);

}  // namespace bandway::audit
