// The moves of the fast search. One piece of code takes them from the source along the light, or
// from the destination against it.
#pragma once

#include <cstdint>
#include <span>

#include "core/base/bit_mask.h"
#include "core/search/query.h"

namespace bandway::fast {

enum class Side : uint8_t { kSource, kDestination };

constexpr Side Opposite(Side side) {
  return side == Side::kSource ? Side::kDestination : Side::kSource;
}

// The arc that the light crosses where a search from `kSide` takes `hop`.
template <Side kSide>
constexpr ArcId Along(const Hop& hop) {
  return kSide == Side::kSource ? hop.arc : Reverse(hop.arc);
}

// The colours on which a new waveband path could cross `arc`.
template <size_t kWords>
BitMask<kWords> Unused(const Spectrum& spectrum, ArcId arc) {
  return BitMask<kWords>::Of(spectrum.unused_colours(), arc);
}

// Calls `visit(ride, its other end)` for each ride that a search from `kSide` can take at `node`:
// one to the end of a waveband path or, under mid_band_drop, to the destination.
template <Side kSide, typename Visitor>
void ForEachRideAt(const State& state, const Query& query, NodeId node, Visitor visit) {
  const auto take = [&](const Ride& ride) {
    visit(ride, kSide == Side::kSource ? ride.end : state.network().tail(ride.first_arc));
  };
  const auto take_if_allowed = [&](const Ride& ride) {
    if (query.excluded == nullptr || !query.ExcludesAny(state.ArcsOf(ride))) take(ride);
  };
  const auto rides = kSide == Side::kSource ? state.rides_from(node) : state.rides_into(node);
  if (query.excluded == nullptr) {
    for (const Ride& ride : rides) take(ride);
  } else {
    for (const Ride& ride : rides) take_if_allowed(ride);
  }
  if (!state.network().mid_band_drop()) return;
  if (kSide == Side::kSource) return state.ForEachDrop(node, query.destination, take_if_allowed);
  if (node != query.destination) return;
  for (const Ride& onward : state.droppable_at(node)) {
    const std::span<const ArcId> path = state.waveband_paths()[onward.path_slot].arcs;
    const std::span<const ArcId> stretch = path.first(path.size() - onward.hops);
    for (uint16_t hops = state.spectrum().LongestFreeSuffix(onward.band, stretch); hops > 0;
         --hops) {
      take_if_allowed({stretch[stretch.size() - hops], node, onward.path_slot, onward.band, hops});
    }
  }
}

}  // namespace bandway::fast
