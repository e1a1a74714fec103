// Moves to routes that are given, whether by an operator, a plan or a lightpath's home.
#pragma once

#include <vector>

#include "absl/status/status.h"
#include "core/state/transaction.h"

namespace bandway {

struct NewRoute {
  bool operator==(const NewRoute&) const = default;

  LightpathId id;
  Route route;  // As Fit() takes it: the waveband paths follow from the state.
};

// One revision: new routes for lightpaths of one circuit, which are lit, and named once each.
using Move = std::vector<NewRoute>;

// Makes `move`, or else changes nothing and is FAILED_PRECONDITION. The new routes must be legal
// while the old ones are lit, except those that are down, and must keep to all their terms. Only a
// dark circuit may take a route that is not apart from its other leg. A lightpath that is given the
// route that it has stays as it is.
absl::Status MakeMove(const Move& move, Transaction& transaction);

// The same links, wavelengths and conversion sites, the other way.
Route Mirrored(const Route& route);

}  // namespace bandway
