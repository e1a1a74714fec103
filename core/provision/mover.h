// Moves lightpaths that are lit to routes that it searches for. Each keeps its id, label and
// constraints, stays apart from its other leg and from those that asked to be diverse from it, and
// takes its other direction along, symmetric if it must be.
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
  bool pinned = false;  // Whether that is why.
};

// Moves the lightpaths `ids`, which are lit, pinned or not. Those that are down go first, as in
// restoration.h, to the best route by `policy`. The others follow by priority and age, with the
// bands that they hold alone counted as new, and under Policy::kWrwa in place of kBalanced. One
// that is up and has no violation moves only to a better route. Returns those of `ids` that stayed,
// in order.
std::vector<Unmoved> MoveLightpaths(std::span<const LightpathId> ids, Search& search, Policy policy,
                                    Transaction& transaction);

// Each list has the oldest first.
struct Restoration {
  std::vector<LightpathId> moved;
  std::vector<Unmoved> unmoved;
};

// Moves those of the lit lightpaths `hit` that are not up, and the other leg of a dark circuit too.
// Pinned circuits stay.
Restoration Restore(std::span<const LightpathId> hit, Search& search, Policy policy,
                    Transaction& transaction);

}  // namespace bandway
