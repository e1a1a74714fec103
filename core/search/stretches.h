#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/search/query.h"
#include "core/state/state.h"

namespace bandway {

// Calls `visit(slot, stretch, open_hops)` for each waveband path from which the last segment of
// `query` may be dropped in mid-band. `stretch` is the path as far as the destination, and some one
// wavelength is free on its last `open_hops` arcs.
template <typename Visitor>
void ForEachStretchToDrop(const State& state, const Query& query, Visitor visit) {
  for (const Ride& onward : state.droppable_at(query.destination)) {
    const std::span<const ArcId> path = state.waveband_paths()[onward.path_slot].arcs;
    const std::span<const ArcId> stretch = path.first(path.size() - onward.hops);
    const int open_hops = state.spectrum().LongestFreeSuffix(onward.band, stretch);
    if (open_hops > 0) visit(onward.path_slot, stretch, open_hops);
  }
}

// The same for each waveband path that a segment of `query` may leave at `node`.
template <typename Visitor>
void ForEachStretchInto(const State& state, const Query& query, NodeId node, Visitor visit) {
  const std::span<const Ride> rides = state.rides_into(node);
  for (auto longest = rides.begin(); longest != rides.end(); longest += longest->hops) {
    visit(longest->path_slot, state.waveband_paths()[longest->path_slot].arcs, longest->hops);
  }
  if (node == query.destination) ForEachStretchToDrop(state, query, visit);
}

// Calls `visit(ride)` for each ride that `query` may take to `node`.
template <typename Visitor>
void ForEachRideInto(const State& state, const Query& query, NodeId node, Visitor visit) {
  const auto walk_up = [&](uint32_t slot, std::span<const ArcId> stretch, size_t open_hops) {
    const auto band = static_cast<uint16_t>(state.waveband_paths()[slot].band);
    for (size_t hops = 1; hops <= open_hops; ++hops) {
      const ArcId arc = stretch[stretch.size() - hops];
      if (query.Excludes(arc)) return;
      visit(Ride{arc, node, slot, band, static_cast<uint16_t>(hops)});
    }
  };
  if (query.excluded != nullptr) return ForEachStretchInto(state, query, node, walk_up);
  for (const Ride& ride : state.rides_into(node)) visit(ride);
  if (node == query.destination) ForEachStretchToDrop(state, query, walk_up);
}

}  // namespace bandway
