// What leaving requests out counts for. Priorities steer the search, and are no part of the cost.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/planning/problem.h"

namespace bandway::planning {

struct Shortfall {
  // The objective, and more for each rank than any one move could save.
  double Penalty(const Problem& problem, const Totals& totals) const {
    constexpr double kPortsPerRank = 1e3;
    const double per_rank = kPortsPerRank * (1 + problem.unplaced_price + problem.port_cost_ratio);
    return problem.Objective(totals, lightpaths) + per_rank * static_cast<double>(ranks);
  }
  void Add(const Shortfall& other, int sign) {
    lightpaths += sign * other.lightpaths;
    ranks += sign * other.ranks;
  }

  int64_t lightpaths = 0;
  int64_t ranks = 0;  // A request's is how many of the problem's priorities are below its own.
};

// Of each request, if it alone were left out.
inline IndexedVector<RequestId, Shortfall> ShortfallsOf(const Problem& problem) {
  std::vector<int32_t> priorities;
  priorities.reserve(problem.requests.size());
  for (const CircuitRequest& request : problem.requests)
    priorities.push_back(request.terms->priority);
  std::ranges::sort(priorities);
  priorities.erase(std::ranges::unique(priorities).begin(), priorities.end());
  IndexedVector<RequestId, Shortfall> shortfalls;
  for (const auto& [pair, terms] : problem.requests) {
    shortfalls.push_back(
        {terms->kind.lightpaths(),
         std::ranges::lower_bound(priorities, terms->priority) - priorities.begin()});
  }
  return shortfalls;
}

}  // namespace bandway::planning
