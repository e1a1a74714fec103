// A value that the objective of no legal plan is below, by Lagrangian relaxation.
//
// Let p be the cost of passing a node optically. It is split in two:
//
//   - A share is spread over the G wavelengths of the band, as a fare for each node that a
//     lightpath passes. Each arc also charges a toll, and refunds as much for every wavelength that
//     it has, which in a legal plan is no loss.
//   - The rest is paid by the waveband path. A path that carries unconverted lightpaths to their
//     destination must call at all their sources, so it is at least as long as that tour. Each
//     such lightpath pays a prize, and its path is refunded the same.
//
// With these terms every request chooses alone among going direct, converting and staying out, and
// every tour is made if it is refunded more than it costs. Any tolls and prizes give a valid bound;
// subgradient steps look for good ones. Colours, converters, reach and noise are left out, and
// each lightpath of a circuit chooses alone. So the bound is weaker where those are what is scarce,
// and for symmetric and protected circuits.
#pragma once

#include <atomic>
#include <cstdint>

#include "core/planning/problem.h"

namespace bandway::planning {

// It takes about `steps` of a few nanoseconds each, or fewer once `interrupted`. More steps give a
// higher bound.
double LowerBound(const Problem& problem, int64_t steps,
                  const std::atomic<bool>* interrupted = nullptr);

}  // namespace bandway::planning
