// The paper's tables beside ours, for people.
#pragma once

#include <cstdint>
#include <string>

#include "client/bandway/simulate/options.h"
#include "core/simulation/paper_tables.h"

namespace bandway::simulation {

struct PaperComparison {
  Options options;
  Reproduction with_drops;  // On networks with mid_band_drop.
  Reproduction without_drops;
};

// Progress goes to standard error.
PaperComparison CompareWithPaper(const Options& options);

std::string ToText(const PaperComparison& comparison);
std::string ToHtml(const PaperComparison& comparison);

}  // namespace bandway::simulation
