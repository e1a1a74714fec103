// The part of a report that shows what hitless moves buy.
#pragma once

#include <string>

#include "core/simulation/experiment.h"

namespace bandway::simulation {

// As HTML. The results of `curve` are of one setup under `load`, with more and more tidying from
// none.
std::string TidyingSection(const Load& load, const Outcome& curve, const Settings& settings);

}  // namespace bandway::simulation
