// What is allowed in a network, but is seldom meant.
#pragma once

#include "core/network/spec.h"
#include "core/readers/report.h"

namespace bandway {

// Warns of what is unlikely in `spec`, which has passed FindProblem.
void WarnOfUnlikely(const NetworkSpec& spec, Report& report);

}  // namespace bandway
