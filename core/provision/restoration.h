// Gives new routes to legs that are down. They take turns:
//
//   1. one leg of each dark circuit      \  each by priority,
//   2. the other legs                    /  and then the older circuit
//
// A leg that gets no route must keep all that it holds, to come back when its links do. So at its
// turn a leg can count only on what is free and what it holds itself. What the later ones then free
// is offered to the earlier ones again, until no leg is left that a search finds a route for.
//
// A band is freed only when all its lightpaths leave it, so legs that have no route alone may have
// one together. That is tried first for all of them, and last for those that share a band.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "core/provision/legs.h"
#include "core/search/search.h"

namespace bandway {

// The lightpaths that stay where they are, and why. No reason means that no route is better.
using Stayed = std::map<LightpathId, std::optional<Blocked>>;

// `legs` are down, and in the order of LegsOf(). A dark circuit with no route apart from its other
// leg takes one that is not apart.
Stayed RestoreLegs(std::vector<Leg> legs, Search& search, Policy policy, Transaction& transaction);

}  // namespace bandway
