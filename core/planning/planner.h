// Places a whole list of requests at the least cost that it can find.
//
// It starts from what `balanced` makes of the list, anneals that, and ends by placing whatever
// still fits, at any cost. docs/planning.md has the method and its results.
#pragma once

#include <cstdint>
#include <vector>

#include "core/planning/annealing.h"
#include "core/planning/problem.h"

namespace bandway::planning {

struct Plan {
  // What was lit, with its ids, and then the new circuits in the order of their requests.
  Snapshot snapshot;
  Totals totals;  // Of the whole snapshot.
  std::vector<RequestId> unplaced;
  // Whether there was time to try them all. If so, none would fit, even without the circuits of a
  // lower priority.
  bool is_complete = true;

  double objective = 0;
  double lower_bound = 0;      // No legal plan has a lower objective.
  double first_objective = 0;  // Before any move.
  int64_t moves = 0;
  Ending ending = Ending::kMoves;
};

// `problem` has at least one request. Settings::seconds count from this call. The first placing
// gets at least one of them, and the last placing a tenth more, or at least one.
Plan MakePlan(const Problem& problem, Settings settings);

}  // namespace bandway::planning
