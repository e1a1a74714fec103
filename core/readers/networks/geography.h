// Coordinates and lengths, neither of which is ever invented.
#pragma once

#include <optional>
#include <vector>

#include "core/network/spec.h"
#include "core/readers/networks/draft.h"
#include "core/readers/report.h"

namespace bandway {

// Removes the coordinates that are not places on Earth: all of them if they are pixels or a layout,
// and otherwise those that are out of range, half given, or the stand-in (0, 0).
void KeepRealCoordinates(std::vector<DraftNode>& nodes, Coordinates stated, Report& report);

// For each link, the great-circle distance between its ends, if both have coordinates.
std::vector<std::optional<double>> GreatCirclesKm(const NetworkSpec& spec);

// Gives each link without a length the great-circle distance between its ends, if both have
// coordinates.
void FillLengths(NetworkSpec& spec, Report& report);

}  // namespace bandway
