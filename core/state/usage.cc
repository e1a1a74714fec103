#include "core/state/usage.h"

namespace bandway {

Usage::Usage(const Network& network)
    : network_(&network),
      arcs_(network.arc_count()),
      nodes_(network.node_count()),
      links_(network.link_count()) {}

Usage::Usage(const Snapshot& snapshot) : Usage(*snapshot.network) {
  for (const auto& [link, state] : snapshot.link_states) links_[link] = state;
  for (const WavebandPath& path : snapshot.waveband_paths) Add(path, 1);
  for (const Lightpath& lightpath : snapshot.lightpaths) Add(lightpath, 1);
}

void Usage::Add(const Lightpath& lightpath, int sign) {
  totals_.Add(lightpath, sign);
  const Route& route = lightpath.route;
  for (const ArcId arc : route.arcs) arcs_[arc].wavelengths += sign;
  route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    if (&segment != &route.segments.back()) nodes_[network_->head(arcs.back())].conversions += sign;
  });
}

void Usage::Add(const WavebandPath& path, int sign) {
  totals_.Add(path, sign);
  for (const ArcId& arc : path.arcs) {
    arcs_[arc].bands += sign;
    if (&arc != &path.arcs.back()) nodes_[network_->head(arc)].ooo_ports += 2 * sign;
  }
}

void Usage::Apply(const Change& change) {
  const auto apply = [this](const auto& edits) {
    for (const auto& edit : edits) {
      if (edit.before) Add(*edit.before, -1);
      if (edit.after) Add(*edit.after, 1);
    }
  };
  if (change.network) *this = Usage(*change.network);
  for (const LinkEdit& edit : change.links) links_[edit.link] = edit.after;
  apply(change.waveband_paths);
  apply(change.lightpaths);
}

}  // namespace bandway
