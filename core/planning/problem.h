// What the planner is asked: to place a list of requests beside what is lit, at the least cost.
#pragma once

#include <cstdint>
#include <vector>

#include "core/state/circuit_request.h"
#include "core/state/records.h"

namespace bandway::planning {

// A position in Problem::requests.
using RequestId = Index<struct RequestTag>;

struct Problem {
  // In OEO ports, like every cost here.
  double PortCost(const Totals& totals) const {
    return static_cast<double>(totals.oeo_ports()) +
           port_cost_ratio * static_cast<double>(totals.ooo_ports);
  }
  // What a plan minimises, where so many lightpaths are `unplaced`.
  double Objective(const Totals& totals, int64_t unplaced) const {
    return PortCost(totals) + unplaced_price * static_cast<double>(unplaced);
  }

  Snapshot lit;  // The network, and what must stay as it is. It has passed CheckRules.
  IndexedVector<RequestId, CircuitRequest> requests;
  double port_cost_ratio = 0.2;
  double unplaced_price = 8;
};

}  // namespace bandway::planning
