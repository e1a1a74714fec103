#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "absl/status/status.h"
#include "core/state/change.h"

namespace bandway::test {

// Whether a controller can light the new routes of `change` before it takes down any that carried
// light: none takes a wavelength of theirs, or puts another waveband path on one of their bands.
inline absl::Status CheckHitless(const Snapshot& before, const Change& change) {
  const Network& network = *before.network;
  LinkStates links = before.link_states;
  for (const LinkEdit& edit : change.links) links[edit.link] = edit.after;
  std::set<std::pair<ArcId, int>> lit;
  std::map<std::pair<ArcId, int>, WavebandPathId> bands;
  bool clashes = false;
  const auto light = [&](const Lightpath& lightpath) {
    lightpath.route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      for (const ArcId arc : arcs) {
        const std::pair band(arc, network.band_of(segment.wavelength));
        clashes |= !lit.emplace(arc, segment.wavelength).second ||
                   bands.emplace(band, segment.path).first->second != segment.path;
      }
    });
  };
  for (const Lightpath& old : before.lightpaths) {
    const auto is_down = [&](ArcId arc) { return StateOf(links, LinkOf(arc)) == LinkState::kDown; };
    if (std::ranges::none_of(old.route.arcs, is_down)) light(old);
  }
  for (const auto& [old, now] : change.lightpaths) {
    if (now && now->state == LinkState::kUp && (!old || old->route != now->route)) light(*now);
  }
  return clashes ? absl::InternalError("a new route needs what carried light") : absl::OkStatus();
}

}  // namespace bandway::test
