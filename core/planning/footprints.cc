#include "core/planning/footprints.h"

#include <algorithm>

namespace bandway::planning {
namespace {

uint64_t Key(ArcId arc, int band) { return uint64_t{arc.value()} * kMaxWavelengths + band; }
uint64_t Key(RequestId request) { return ~uint64_t{request.value()}; }

// Calls `visit(record, sign)` for what `edits` take out (-1) and put in (1).
template <typename Record, typename Visitor>
void ForEachVersion(const std::vector<Edit<Record>>& edits, Visitor visit) {
  for (const Edit<Record>& edit : edits) {
    if (edit.before) visit(*edit.before, -1);
    if (edit.after) visit(*edit.after, 1);
  }
}

}  // namespace

void Footprints::Clear() { claimed_.erase(claimed_.begin(), claimed_.end()); }

bool Footprints::Claim(const Revision& revision, const State& state) {
  wanted_.clear();
  for (const Revision::Assignment& one : revision.assignments) wanted_.push_back(Key(one.request));
  ForEachVersion(revision.change.waveband_paths, [this](const WavebandPath& path, int) {
    for (const ArcId arc : path.arcs) wanted_.push_back(Key(arc, path.band));
  });
  ForEachVersion(revision.change.lightpaths, [&](const Lightpath& lightpath, int) {
    lightpath.route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      const int band = state.network().band_of(segment.wavelength);
      for (const ArcId arc : arcs) wanted_.push_back(Key(arc, band));
    });
  });
  if (std::ranges::any_of(wanted_, [this](uint64_t key) { return claimed_.contains(key); }) ||
      !HasConverters(revision.change, state)) {
    return false;
  }
  claimed_.insert(wanted_.begin(), wanted_.end());
  return true;
}

bool Footprints::HasConverters(const Change& change, const State& state) {
  const Network& network = state.network();
  conversions_.clear();
  ForEachVersion(change.lightpaths, [&](const Lightpath& lightpath, int sign) {
    lightpath.route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      const NodeId node = network.tail(arcs.front());
      if (&segment == &lightpath.route.segments.front() || !network.node(node).converters) return;
      conversions_.emplace_back(node, sign);
    });
  });
  return std::ranges::all_of(conversions_, [&](const auto& one) {
    int count = state.conversions_at(one.first);
    for (const auto& [node, sign] : conversions_) count += node == one.first ? sign : 0;
    return count <= *network.node(one.first).converters;
  });
}

}  // namespace bandway::planning
