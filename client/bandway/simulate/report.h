#pragma once

#include <string>

#include "client/bandway/simulate/study.h"

namespace bandway::simulation {

// The study as one HTML page: the advice first, then charts of the sweep, then every figure.
std::string ToHtml(const Study& study);

}  // namespace bandway::simulation
