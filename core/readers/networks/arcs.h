// From the edges of a graph to links, which are two-way and join two different nodes.
#pragma once

#include <optional>
#include <vector>

#include "core/readers/networks/draft.h"
#include "core/readers/report.h"

namespace bandway {

// Gives `link` the greater of its length and `km`, which is on `line`. Warns if they differ.
void AddLengthOfWayBack(std::optional<double> km, int line, DraftLink& link, Report& report);

void DropSelfLoops(std::vector<DraftLink>& links, Report& report);

// Makes one link of each two opposite arcs, in the place of the first. It has the greater length,
// and the restrictions of both. An arc without an opposite is reported, and is then dropped if
// `drop_lone_arcs`, or else taken as a link.
void PairArcs(std::vector<DraftLink>& links, bool drop_lone_arcs, Report& report);

}  // namespace bandway
