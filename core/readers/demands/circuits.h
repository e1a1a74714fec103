// Turns the amounts of a file into whole circuits.
#pragma once

#include "absl/status/statusor.h"
#include "core/readers/demands.h"
#include "core/readers/demands/amounts.h"

namespace bandway {

// Applies `options`, and gives `demands` and `terms`. Amounts of unstated kind are counts if all
// are whole and no option is set.
absl::StatusOr<LoadedDemands> ToCircuits(Amounts amounts, const DemandOptions& options,
                                         Report& report);

}  // namespace bandway
