// Placing requests one after another, the higher priorities first: a plan's first and last step.
#pragma once

#include <vector>

#include "core/planning/allowance.h"
#include "core/planning/annealing.h"
#include "core/planning/draft.h"

namespace bandway::planning {

struct Placement {
  std::vector<RequestId> Unplaced() const;

  State state;
  IndexedVector<RequestId, LightpathId> lightpath_ids;  // As in Draft.
  // Whether there was time to try every request. If so, none that is left out would fit, even
  // without those of a lower priority.
  bool is_complete = true;
};

// The higher priorities first, and otherwise in the order of the list.
std::vector<RequestId> InOrderOfPriority(const Problem& problem);

// Places what fits on `draft`, which has nothing placed. Returns whether all was tried in time.
bool PlaceFirst(Draft& draft, const Allowance& allowance);

// Adds to `annealed` what still fits, at any cost, if need be in place of lower priorities.
Placement PlaceTheRest(const Problem& problem, const Annealed& annealed,
                       const Allowance& allowance);

}  // namespace bandway::planning
