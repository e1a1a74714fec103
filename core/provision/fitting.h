#pragma once

#include "absl/status/statusor.h"
#include "core/state/state.h"

namespace bandway {

// Makes a route that somebody gave ready for State::Place(), or says why it cannot be lit now:
// FAILED_PRECONDITION, naming what is in the way. Only its links and wavelengths count, which must
// be the network's.
//
// Each segment sets up a waveband path, or rides the one that has its band there. That path grows
// if the segment starts before it or, under mid_band_drop, ends after it. Two are never joined.
absl::StatusOr<Route> Fit(const State& state, Route route);

}  // namespace bandway
