// Moves lightpaths that are lit. Each keeps its id, label and constraints, stays apart from its
// backup and from those that asked to be diverse from it, and takes its other direction along,
// symmetric if it must be.
//
// One that carries light is made before it is broken: its new route is legal while the old one is
// still lit. One that is down carries none, so its new route may reuse what the old one held.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/provision/provisioner.h"

namespace bandway {

struct Unmoved {
  LightpathId id;
  // Absent if it has a route as good as any other.
  std::optional<Blocked> blocked;
};

// Moves the lightpaths `ids`, which are lit. One that is up moves only to a route that is better
// under Policy::kWrwa, where the bands that it holds alone count as new.
// Any other moves to the best route there is: by `policy` if it is down. Returns those of
// `ids` that stayed, in order.
std::vector<Unmoved> MoveLightpaths(std::span<const LightpathId> ids, Search& search, Policy policy,
                                    Transaction& transaction);

// The lightpaths that cross any of `links`, oldest first.
std::vector<LightpathId> LightpathsOn(const State& state, std::span<const LinkId> links);

}  // namespace bandway
