#include "core/state/state.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "core/base/status.h"

namespace bandway {

Snapshot FrozenState::ToSnapshot() const {
  Snapshot snapshot = {.network = network, .link_states = link_states};
  for (const WavebandPath* path : waveband_paths.Sorted()) snapshot.waveband_paths.push_back(*path);
  for (const Lightpath* lightpath : lightpaths.Sorted()) snapshot.lightpaths.push_back(*lightpath);
  return snapshot;
}

State::State(std::shared_ptr<const Network> network, IdSource ids)
    : network_(std::move(network)),
      ids_(ids),
      spectrum_(*network_),
      open_rides_(*network_),
      all_rides_(*network_),
      conversions_(network_->node_count()) {
  for (const NodeSpec& node : network_->spec().nodes) {
    converters_.push_back(node.converters.value_or(std::numeric_limits<int>::max()));
  }
}

State::State(Snapshot snapshot, IdSource ids) : State(snapshot.network, ids) {
  const auto count_as_issued = [this](const auto& id, uint64_t& issued) {
    if (id.epoch == ids_.epoch) issued = std::max(issued, id.serial);
  };
  for (WavebandPath& path : snapshot.waveband_paths) {
    count_as_issued(path.id, ids_.waveband_paths);
    AddPath(std::move(path));
  }
  for (Lightpath& lightpath : snapshot.lightpaths) {
    count_as_issued(lightpath.id, ids_.lightpaths);
    AddLightpath(std::move(lightpath));
  }
  for (const auto& [link, state] : snapshot.link_states) SetLinkState(link, state);
  ReofferAll();
}

LinkState State::state_of(std::span<const ArcId> arcs) const {
  LinkState worst = LinkState::kUp;
  for (const ArcId arc : arcs) worst = std::max(worst, state_of(LinkOf(arc)));
  return worst;
}

LightpathId State::Place(Lightpath lightpath, Change* change) {
  if (!lightpath.id.valid()) lightpath.id = ids_.NextLightpath();
  lightpath.state = LinkState::kUp;
  const ArcId* next_arc = lightpath.route.arcs.data();
  for (Segment& segment : lightpath.route.segments) {
    const std::span<const ArcId> arcs(next_arc, segment.hops);
    if (next_arc != lightpath.route.arcs.data()) SetConverting(network_->tail(*next_arc), true);
    const Slot slot = PathFor(segment, arcs, change);
    segment.path = paths_[slot].id;
    spectrum_.SetLit(arcs, segment.wavelength, true);
    Reoffer(slot);
    next_arc += segment.hops;
  }

  if (change != nullptr) change->lightpaths.push_back({.after = lightpath});
  totals_.Add(lightpath, 1);
  return lightpaths_[lightpaths_.Insert(std::move(lightpath))].id;
}

void State::Release(LightpathId id, Change* change) {
  Lightpath lightpath = RemoveLightpath(id);
  for (const Segment& segment : lightpath.route.segments) {
    // The path may have been torn down for an earlier segment.
    const std::optional<Slot> slot = paths_.FindSlot(segment.path);
    if (slot && ShrinkToFit(*slot, change)) Reoffer(*slot);
  }
  if (change != nullptr) change->lightpaths.push_back({.before = std::move(lightpath)});
}

void State::Rename(LightpathId id, LightpathId new_id, Change* change) {
  Lightpath lightpath = lightpaths_.Remove(lightpaths_.SlotOf(id));
  if (change != nullptr) change->lightpaths.push_back({.before = lightpath});
  lightpath.id = new_id;
  if (change != nullptr) change->lightpaths.push_back({.after = lightpath});
  lightpaths_.Insert(std::move(lightpath));
}

void State::SetLinkStates(std::span<const LinkId> links, LinkState state, Change* change) {
  Change marks;
  for (const LinkId link : links) {
    if (state_of(link) != state) marks.links.push_back({link, state_of(link), state});
    SetLinkState(link, state);
  }
  if (marks.empty()) return;
  lightpaths_.ForEach([&](const Lightpath& lightpath) {
    const LinkState worst = state_of(lightpath.route.arcs);
    if (worst == lightpath.state) return;
    marks.lightpaths.push_back({lightpath, lightpath});
    marks.lightpaths.back().after->state = worst;
  });
  std::ranges::sort(marks.lightpaths, {}, [](const auto& edit) { return edit.after->id; });
  Cross(marks, /*forwards=*/true);
  if (change != nullptr) change->Append(std::move(marks));
}

void State::Apply(const Change& change, const IdSource& ids) {
  if (change.network) *this = State(change.network);
  Cross(change, /*forwards=*/true);
  ids_ = ids;
}

void State::Revert(const Change& change, const IdSource& ids) {
  BANDWAY_CHECK(!change.network);
  Cross(change, /*forwards=*/false);
  ids_ = ids;
}

void State::Cross(const Change& change, bool forwards) {
  const auto from = [=](const auto& edit) -> auto& { return forwards ? edit.before : edit.after; };
  const auto to = [=](const auto& edit) -> auto& { return forwards ? edit.after : edit.before; };
  for (const Edit<Lightpath>& edit : change.lightpaths) {
    if (from(edit)) RemoveLightpath(from(edit)->id);
  }
  for (const Edit<WavebandPath>& edit : change.waveband_paths) {
    if (from(edit)) RemovePath(paths_.SlotOf(from(edit)->id));
  }
  for (const Edit<WavebandPath>& edit : change.waveband_paths) {
    if (to(edit)) AddPath(WavebandPath(*to(edit)));
  }
  for (const Edit<Lightpath>& edit : change.lightpaths) {
    if (to(edit)) AddLightpath(*to(edit));
  }
  for (const LinkEdit& edit : change.links) SetLinkState(edit.link, to(edit));
  if (!change.links.empty()) return ReofferAll();

  for (const Edit<WavebandPath>& edit : change.waveband_paths) Reoffer(edit.latest().id);
  for (const Edit<Lightpath>& edit : change.lightpaths) {
    for (const std::optional<Lightpath>* version : {&edit.before, &edit.after}) {
      if (!*version) continue;
      for (const Segment& segment : (*version)->route.segments) Reoffer(segment.path);
    }
  }
}

void State::Clear() {
  ids_ = {};
  paths_.Clear();
  lightpaths_.Clear();
  totals_ = {};
  link_states_.clear();
  spectrum_.Clear();
  open_rides_.Clear();
  all_rides_.Clear();
  std::ranges::fill(conversions_, 0);
}

FrozenState State::Freeze() const {
  return {network_, paths_.Freeze(), lightpaths_.Freeze(), totals_, link_states_};
}

void State::SetLinkState(LinkId link, LinkState state) {
  if (state == LinkState::kUp) {
    link_states_.erase(link);
  } else {
    link_states_[link] = state;
  }
  spectrum_.SetClosed(ForwardArc(link), state != LinkState::kUp);
  spectrum_.SetClosed(Reverse(ForwardArc(link)), state != LinkState::kUp);
}

void State::ReofferAll() {
  paths_.ForEach([this](const WavebandPath& path) { Reoffer(path.id); });
}

State::Slot State::AddPath(WavebandPath&& path) {
  spectrum_.SetBandInUse(path.arcs, path.band, true);
  totals_.Add(path, 1);
  const Slot slot = paths_.Insert(std::move(path));
  OfferDrops(slot);
  return slot;
}

WavebandPath State::RemovePath(Slot slot) {
  WavebandPath path = paths_.Remove(slot);
  open_rides_.Offer(*network_, path, slot, 0);
  all_rides_.Offer(*network_, path, slot, 0);
  spectrum_.SetBandInUse(path.arcs, path.band, false);
  totals_.Add(path, -1);
  return path;
}

void State::AddLightpath(Lightpath lightpath) {
  SetLit(lightpath.route, true);
  totals_.Add(lightpath, 1);
  lightpaths_.Insert(std::move(lightpath));
}

Lightpath State::RemoveLightpath(LightpathId id) {
  Lightpath lightpath = lightpaths_.Remove(lightpaths_.SlotOf(id));
  SetLit(lightpath.route, false);
  totals_.Add(lightpath, -1);
  return lightpath;
}

void State::SetLit(const Route& route, bool lit) {
  route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    spectrum_.SetLit(arcs, segment.wavelength, lit);
    if (&segment != &route.segments.front()) SetConverting(network_->tail(arcs.front()), lit);
  });
}

void State::SetConverting(NodeId node, bool converting) {
  BANDWAY_CHECK(!converting || has_free_converter(node));
  conversions_[node] += converting ? 1 : -1;
}

State::Slot State::PathFor(const Segment& segment, std::span<const ArcId> arcs, Change* change) {
  const int band = network_->band_of(segment.wavelength);
  if (segment.path.valid()) {
    const Slot slot = paths_.SlotOf(segment.path);
    if (!spectrum_.IsBandInUse(arcs.front(), band)) GrowUpstream(slot, arcs, change);
    return slot;
  }
  const Slot slot = AddPath({ids_.NextWavebandPath(), band, {arcs.begin(), arcs.end()}});
  if (change != nullptr) change->waveband_paths.push_back({.after = paths_[slot]});
  return slot;
}

void State::GrowUpstream(Slot slot, std::span<const ArcId> arcs, Change* change) {
  const auto old_start = std::ranges::find(arcs, paths_[slot].arcs.front());
  BANDWAY_CHECK(old_start != arcs.end());
  const std::span<const ArcId> added(arcs.begin(), old_start);
  Reshape(slot, change, [&](WavebandPath& path) {
    spectrum_.SetBandInUse(added, path.band, true);
    path.arcs.insert(path.arcs.begin(), added.begin(), added.end());
  });
}

bool State::ShrinkToFit(Slot slot, Change* change) {
  const std::span<const ArcId> arcs = paths_[slot].arcs;
  const int band = paths_[slot].band;
  size_t first = 0;
  size_t end = arcs.size();
  while (first < end && !spectrum_.IsAnyLit(arcs[first], band)) ++first;
  if (first == end) {
    WavebandPath path = RemovePath(slot);
    if (change != nullptr) change->waveband_paths.push_back({.before = std::move(path)});
    return false;
  }
  while (!spectrum_.IsAnyLit(arcs[end - 1], band)) --end;
  if (end - first == arcs.size()) return true;

  spectrum_.SetBandInUse(arcs.first(first), band, false);
  spectrum_.SetBandInUse(arcs.subspan(end), band, false);
  // Rides are counted from the end, so those on the arcs that stay hold unless the end moves.
  const int unchanged = end == arcs.size() ? static_cast<int>(end - first) : 0;
  open_rides_.Limit(*network_, paths_[slot], slot, unchanged);
  all_rides_.Limit(*network_, paths_[slot], slot, unchanged);
  Reshape(slot, change, [&](WavebandPath& path) {
    path.arcs.resize(end);
    path.arcs.erase(path.arcs.begin(), path.arcs.begin() + first);
  });
  return true;
}

void State::Reshape(Slot slot, Change* change, absl::FunctionRef<void(WavebandPath&)> edit) {
  WavebandPath& path = paths_.Mutable(slot);
  if (change != nullptr) change->waveband_paths.push_back({.before = path});
  totals_.Add(path, -1);
  edit(path);
  totals_.Add(path, 1);
  OfferDrops(slot);
  if (change != nullptr) change->waveband_paths.back().after = path;
}

void State::OfferDrops(Slot slot) {
  if (!network_->mid_band_drop()) return;
  const WavebandPath& path = paths_[slot];
  all_rides_.Offer(*network_, path, slot, static_cast<int>(path.arcs.size()));
}

void State::Reoffer(Slot slot) {
  const WavebandPath& path = paths_[slot];
  open_rides_.Offer(*network_, path, slot, spectrum_.LongestFreeSuffix(path.band, path.arcs));
}

void State::Reoffer(WavebandPathId id) {
  if (const std::optional<Slot> slot = paths_.FindSlot(id)) Reoffer(*slot);
}

}  // namespace bandway
