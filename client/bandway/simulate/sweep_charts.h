#pragma once

#include <string>

#include "client/bandway/simulate/study.h"

namespace bandway::simulation {

// HTML with charts of blocking and cost against each of load, band size and converters that the
// study sweeps. A second swept thing gives a line for each of its values, and any other is held at
// one value, which the heading names.
std::string SweepCharts(const Study& study);

}  // namespace bandway::simulation
