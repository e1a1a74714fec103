// The judge of whether a state is legal. It reads a snapshot alone and shares no logic with State
// or the searches, so a mistake in them cannot hide here too.
//
//   1. No (arc, band) belongs to two waveband paths.
//   2. No (arc, wavelength) carries two segments. A segment's wavelength lies in its path's band
//      and is available on every link that it uses.
//   3. A segment follows its waveband path to its end. Under mid_band_drop, the last segment of a
//      lightpath may leave earlier.
//   4. The first and the last arc of a waveband path each carry a segment.
//   5. No node makes more conversions than it has converters.
#pragma once

#include "absl/status/status.h"
#include "core/state/records.h"

namespace bandway {

// OK, or FAILED_PRECONDITION naming the first rule broken and the records that break it.
// The snapshot may hold anything: ids that repeat, arcs that do not exist or do not join up,
// segments longer than the network's reach unless that is a listed violation, and lightpaths marked
// otherwise than their links are found too. Takes time linear in its size.
absl::Status CheckRules(const Snapshot& snapshot);

}  // namespace bandway
