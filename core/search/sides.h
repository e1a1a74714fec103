// Lets one piece of code search from the source along the light, or from the destination against
// it.
#pragma once

#include <cstdint>

#include "core/search/moves.h"
#include "core/search/stretches.h"

namespace bandway {

enum class Side : uint8_t { kSource, kDestination };

constexpr Side Opposite(Side side) {
  return side == Side::kSource ? Side::kDestination : Side::kSource;
}

// The arc that the light crosses where a search from `kSide` takes `hop`.
template <Side kSide>
constexpr ArcId Along(const Hop& hop) {
  return kSide == Side::kSource ? hop.arc : Reverse(hop.arc);
}

// Calls `visit(ride, its other end)` for each ride that a search from `kSide` can take at `node`.
template <Side kSide, typename Visitor>
void ForEachRideAt(const State& state, const Query& query, NodeId node, Visitor visit) {
  if constexpr (kSide == Side::kSource) {
    ForEachRide(state, query, node, [&](const Ride& ride) { visit(ride, ride.end); });
  } else {
    ForEachRideInto(state, query, node,
                    [&](const Ride& ride) { visit(ride, state.network().tail(ride.first_arc)); });
  }
}

}  // namespace bandway
