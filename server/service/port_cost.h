#pragma once

#include "core/tidy/planner.h"

namespace bandway {

// In OEO ports, at the price that the daemon plans moves by.
inline double CostOfPorts(const Totals& totals) {
  return static_cast<double>(totals.oeo_ports()) +
         TidyOptions().port_cost_ratio * static_cast<double>(totals.ooo_ports);
}

}  // namespace bandway
