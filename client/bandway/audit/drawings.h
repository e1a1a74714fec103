// What the maps of a report show.
#pragma once

#include <span>

#include "client/bandway/audit/canvas.h"
#include "client/bandway/audit/report.h"

namespace bandway::audit {

// The id of the part of the page that tells of the cut at this position in the ranking.
std::string AnchorOf(size_t position);

// Every link and node by what its cut would do, with the rank of each of `worst`, which are
// positions in the ranking.
Drawing CutsDrawing(const Report& report, std::span<const size_t> worst);
// One cut, and the routes of the circuits that it leaves dark.
Drawing CutDrawing(const Subject& subject, const CutResult& result);
// The bottlenecks, with the rank of each upgrade that gains something.
Drawing GrowthDrawing(const Report& report);

}  // namespace bandway::audit
