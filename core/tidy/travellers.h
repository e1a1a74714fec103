// The legs of a state, each with what tidying may do to it.
#pragma once

#include <cstdint>
#include <vector>

#include "core/provision/legs.h"
#include "core/tidy/planner.h"

namespace bandway::tidy {

using LegId = Index<struct LegTag>;

struct Traveller {
  // Another leg that it must stay apart from.
  struct Partner {
    LegId leg;
    Protection kind;
  };

  Leg leg;  // As it was before the plan.
  NodeId source;
  NodeId destination;
  bool may_move = false;
  int64_t longest = 0;  // That its route may be, as the sum of ExtentOf().
  std::vector<Partner> partners;
};

using Travellers = IndexedVector<LegId, Traveller>;

// In metres where every link has a length, or else in hops.
inline int64_t ExtentOf(const Network& network, ArcId arc) {
  return network.has_lengths() ? network.length(arc) : 1;
}
int64_t ExtentOf(const Network& network, std::span<const ArcId> arcs);

// In an order that depends on the records alone. There are none once the options' `stop` is set.
Travellers TravellersOf(const State& state, const TidyOptions& options);

}  // namespace bandway::tidy
