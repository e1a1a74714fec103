#include "core/state/state.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "core/base/status.h"

namespace bandway {

Snapshot FrozenState::ToSnapshot() const {
  Snapshot snapshot = {.network = network, .link_states = link_states, .maintenance = maintenance};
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
      path_slots_(*network_, network_->bands()),
      lightpath_slots_(*network_, network_->wavelengths()),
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
  for (const LinkEdit& edit : LinkEditsOf(snapshot)) SetLink(edit);
  paths_.ForEach([this](const WavebandPath& path) { Reoffer(path.id); });
}

LinkState State::state_of(std::span<const ArcId> arcs) const {
  LinkState worst = LinkState::kUp;
  for (const ArcId arc : arcs) worst = std::max(worst, state_of(LinkOf(arc)));
  return worst;
}

const WavebandPath* State::PathOn(ArcId arc, int band) const {
  return spectrum_.IsBandInUse(arc, band) ? &paths_[path_slots_.at(arc, band)] : nullptr;
}

const Lightpath* State::LightpathOn(ArcId arc, int wavelength) const {
  if (!spectrum_.IsLit(arc, wavelength)) return nullptr;
  return &lightpaths_[lightpath_slots_.at(arc, wavelength)];
}

std::vector<LightpathId> State::LightpathsOn(std::span<const LinkId> links) const {
  std::vector<LightpathId> ids;
  for (const LinkId link : links) {
    for (const ArcId arc : {ForwardArc(link), Reverse(ForwardArc(link))}) {
      for (int wavelength = 0; wavelength < network_->wavelengths(); ++wavelength) {
        if (const Lightpath* lit = LightpathOn(arc, wavelength)) ids.push_back(lit->id);
      }
    }
  }
  std::ranges::sort(ids);
  ids.erase(std::ranges::unique(ids).begin(), ids.end());
  return ids;
}

Members State::MembersOf(const Lightpath& lightpath) const {
  if (lightpath.membership.group.valid()) return MembersOf(lightpath.membership.group);
  const Lightpath* lit = lightpaths_.Find(lightpath.id);
  return lit != nullptr ? Members{lit} : Members();
}

Members State::MembersOf(GroupId group) const {
  Members members;
  for (uint64_t i = 0; i < Membership::kMaxMembers; ++i) {
    const Lightpath* lit = lightpaths_.Find({group.epoch, group.serial + i});
    if (lit != nullptr && lit->membership.group == group) members.push_back(lit);
  }
  for (const LightpathId id : ties_.latecomers_to(group)) members.push_back(lightpaths_.Find(id));
  PutInOrder(members);
  return members;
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
  return File(std::move(lightpath));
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
  Lightpath renamed = lightpaths_[lightpaths_.SlotOf(id)];
  renamed.id = new_id;
  Amend(id, std::move(renamed), change);
}

void State::Amend(LightpathId id, Lightpath amended, Change* change) {
  Lightpath old = Unfile(id);
  BANDWAY_CHECK(amended.route == old.route);
  if (change != nullptr) {
    change->lightpaths.push_back({.before = std::move(old)});
    if (amended.id != id) change->lightpaths.emplace_back();
    change->lightpaths.back().after = amended;
  }
  File(std::move(amended));
}

void State::SetLinkStates(std::span<const LinkId> links, LinkReport report, Change* change) {
  Change edits;
  std::vector<LinkId> changed;
  for (const LinkId link : links) {
    LinkEdit edit = {link, state_of(link), state_of(link), maintenance_.contains(link)};
    edit.maintenance_after = report.maintenance.value_or(edit.maintenance_before);
    if (edit.maintenance_before && edit.before == LinkState::kDraining) edit.after = LinkState::kUp;
    edit.after = report.state.value_or(edit.after);
    if (edit.maintenance_after) edit.after = std::max(edit.after, LinkState::kDraining);
    if (edit != edit.Reversed()) edits.links.push_back(edit);
    if (edit.before != edit.after) changed.push_back(link);
  }
  Cross(edits, /*forwards=*/true);
  if (change != nullptr) change->Append(std::move(edits));
  for (const LightpathId id : LightpathsOn(changed)) {
    Lightpath marked = *lightpaths_.Find(id);
    const LinkState worst = state_of(marked.route.arcs);
    if (std::exchange(marked.state, worst) != worst) Amend(id, std::move(marked), change);
  }
}

void State::WhileFenced(std::span<const WavelengthOnArc> fenced, absl::FunctionRef<void()> search) {
  std::vector<WavelengthOnArc> taken;
  std::vector<Slot> ridden;
  for (const auto& [arc, wavelength] : fenced) {
    if (!spectrum_.IsFree(arc, wavelength)) continue;
    spectrum_.SetLit({&arc, 1}, wavelength, true);
    taken.push_back({arc, wavelength});
    const int band = network_->band_of(wavelength);
    if (spectrum_.IsBandInUse(arc, band)) ridden.push_back(path_slots_.at(arc, band));
  }
  std::vector<std::pair<ArcId, int>> claimed;
  for (const auto& [arc, wavelength] : taken) {
    const int band = network_->band_of(wavelength);
    if (spectrum_.IsBandInUse(arc, band)) continue;
    spectrum_.SetBandInUse({&arc, 1}, band, true);
    claimed.emplace_back(arc, band);
  }
  for (const Slot slot : ridden) Reoffer(slot);

  search();

  for (const auto& [arc, band] : claimed) spectrum_.SetBandInUse({&arc, 1}, band, false);
  for (const auto& [arc, wavelength] : taken) spectrum_.SetLit({&arc, 1}, wavelength, false);
  for (const Slot slot : ridden) Reoffer(slot);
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
  for (const LinkEdit& edit : change.links) SetLink(forwards ? edit : edit.Reversed());

  for (const LinkEdit& edit : change.links) {
    ReofferOn(ForwardArc(edit.link));
    ReofferOn(Reverse(ForwardArc(edit.link)));
  }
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
  maintenance_.clear();
  ties_ = {};
  spectrum_.Clear();
  open_rides_.Clear();
  all_rides_.Clear();
  std::ranges::fill(conversions_, 0);
}

FrozenState State::Freeze() const {
  return {network_, paths_.Freeze(), lightpaths_.Freeze(), totals_, link_states_, maintenance_};
}

void State::SetLink(const LinkEdit& edit) {
  edit.ApplyTo(link_states_, maintenance_);
  spectrum_.SetClosed(ForwardArc(edit.link), edit.after != LinkState::kUp);
  spectrum_.SetClosed(Reverse(ForwardArc(edit.link)), edit.after != LinkState::kUp);
}

void State::ReofferOn(ArcId arc) {
  for (int band = 0; band < network_->bands(); ++band) {
    if (spectrum_.IsBandInUse(arc, band)) Reoffer(path_slots_.at(arc, band));
  }
}

State::Slot State::AddPath(WavebandPath&& path) {
  spectrum_.SetBandInUse(path.arcs, path.band, true);
  totals_.Add(path, 1);
  const Slot slot = paths_.Insert(std::move(path));
  path_slots_.Set(paths_[slot].arcs, paths_[slot].band, slot);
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
  File(std::move(lightpath));
}

Lightpath State::RemoveLightpath(LightpathId id) {
  Lightpath lightpath = Unfile(id);
  SetLit(lightpath.route, false);
  return lightpath;
}

LightpathId State::File(Lightpath&& lightpath) {
  totals_.Add(lightpath, 1);
  ties_.Set(lightpath, true);
  const Slot slot = lightpaths_.Insert(std::move(lightpath));
  lightpaths_[slot].route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    lightpath_slots_.Set(arcs, segment.wavelength, slot);
  });
  return lightpaths_[slot].id;
}

Lightpath State::Unfile(LightpathId id) {
  Lightpath lightpath = lightpaths_.Remove(lightpaths_.SlotOf(id));
  totals_.Add(lightpath, -1);
  ties_.Set(lightpath, false);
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
    if (!spectrum_.IsBandInUse(arcs.back(), band)) GrowDownstream(slot, arcs, change);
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
    path_slots_.Set(added, path.band, slot);
    path.arcs.insert(path.arcs.begin(), added.begin(), added.end());
  });
}

void State::GrowDownstream(Slot slot, std::span<const ArcId> arcs, Change* change) {
  const auto old_end = std::ranges::find(arcs, paths_[slot].arcs.back());
  BANDWAY_CHECK(old_end != arcs.end());
  const std::span<const ArcId> added(old_end + 1, arcs.end());
  open_rides_.Offer(*network_, paths_[slot], slot, 0);
  all_rides_.Offer(*network_, paths_[slot], slot, 0);
  Reshape(slot, change, [&](WavebandPath& path) {
    spectrum_.SetBandInUse(added, path.band, true);
    path_slots_.Set(added, path.band, slot);
    path.arcs.insert(path.arcs.end(), added.begin(), added.end());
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
