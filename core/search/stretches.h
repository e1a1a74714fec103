#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/search/query.h"
#include "core/state/state.h"

namespace bandway {

// For searching backwards. Calls `visit(slot, stretch, open_hops)` for each waveband path that a
// segment of `query` may leave at `node`. `stretch` is the path as far as that node, and some one
// wavelength is free on its last `open_hops` arcs.
template <typename Visitor>
void ForEachStretchInto(const State& state, const Query& query, NodeId node, Visitor visit) {
  const auto arcs_of = [&](const Ride& ride) {
    return std::span<const ArcId>(state.waveband_paths()[ride.path_slot].arcs);
  };
  for (const Ride& ride : state.rides_into(node)) visit(ride.path_slot, arcs_of(ride), ride.hops);
  if (node != query.destination) return;
  for (const Ride& onward : state.droppable_at(node)) {
    const std::span<const ArcId> path = arcs_of(onward);
    const std::span<const ArcId> stretch = path.first(path.size() - onward.hops);
    const int open_hops = state.spectrum().LongestFreeSuffix(onward.band, stretch);
    if (open_hops > 0) visit(onward.path_slot, stretch, open_hops);
  }
}

}  // namespace bandway
