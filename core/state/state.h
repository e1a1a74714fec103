// The state of a network: its lightpaths and waveband paths, with the indexes that searches read.
//
// A search reads a State and returns a Route; Place() lights it. A State is always legal: it aborts
// rather than take a wavelength, band or converter that is not free. It has no locks, and belongs
// to one thread at a time.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/network/network.h"
#include "core/state/arc_slots.h"
#include "core/state/change.h"
#include "core/state/circuit.h"
#include "core/state/record_table.h"
#include "core/state/records.h"
#include "core/state/ride_index.h"
#include "core/state/spectrum.h"
#include "core/state/ties.h"

namespace bandway {

// A state at one moment. Any thread may read it, whatever becomes of the State.
struct FrozenState {
  // A copy of every record, in the order of their ids.
  Snapshot ToSnapshot() const;

  std::shared_ptr<const Network> network;
  RecordTable<WavebandPath>::View waveband_paths;
  RecordTable<Lightpath>::View lightpaths;
  Totals totals;
  LinkStates link_states;
  Maintenance maintenance;
};

// What is told of some links. What is absent stays as it is, except that a link which is not down
// is up once its maintenance ends.
struct LinkReport {
  std::optional<LinkState> state;
  std::optional<bool> maintenance;
};

struct WavelengthOnArc {
  auto operator<=>(const WavelengthOnArc&) const = default;

  ArcId arc;
  int wavelength = 0;
};

class State {
 public:
  // The network with nothing lit.
  explicit State(std::shared_ptr<const Network> network, IdSource ids = {});
  // `snapshot` must have passed CheckRules. New ids follow both `ids` and the snapshot's own.
  explicit State(Snapshot snapshot, IdSource ids = {});

  const Network& network() const { return *network_; }
  const std::shared_ptr<const Network>& shared_network() const { return network_; }
  const RecordTable<WavebandPath>& waveband_paths() const { return paths_; }
  const RecordTable<Lightpath>& lightpaths() const { return lightpaths_; }
  const Totals& totals() const { return totals_; }
  const IdSource& ids() const { return ids_; }
  const Spectrum& spectrum() const { return spectrum_; }

  const LinkStates& link_states() const { return link_states_; }
  const Maintenance& maintenance() const { return maintenance_; }
  LinkState state_of(LinkId link) const { return StateOf(link_states_, link); }
  // The worst among the links of `arcs`.
  LinkState state_of(std::span<const ArcId> arcs) const;

  // Null if there is none. Like all pointers to records, these hold until the state next changes.
  const WavebandPath* PathOn(ArcId arc, int band) const;
  const Lightpath* LightpathOn(ArcId arc, int wavelength) const;
  // The lightpaths that cross any of `links`, oldest first.
  std::vector<LightpathId> LightpathsOn(std::span<const LinkId> links) const;
  // Those that are lit of the circuit of `lightpath`, which itself need not be.
  Members MembersOf(const Lightpath& lightpath) const;
  Members MembersOf(GroupId group) const;
  const Ties& ties() const { return ties_; }

  int conversions_at(NodeId node) const { return conversions_[node]; }
  int free_converters(NodeId node) const { return converters_[node] - conversions_[node]; }
  bool has_free_converter(NodeId node) const { return conversions_[node] < converters_[node]; }

  // The waveband paths that have a wavelength free from `node` to their end.
  std::span<const Ride> rides_from(NodeId node) const { return open_rides_.from(node); }
  // The same rides by the node where they end, in the order of RideIndex::into().
  std::span<const Ride> rides_into(NodeId node) const { return open_rides_.into(node); }
  // Under mid_band_drop, the rest of each path that leaves `node`, whether it has room or not.
  std::span<const Ride> droppable_at(NodeId node) const { return all_rides_.from(node); }
  // Calls `visit(ride)` for each way to be carried from `node` to `destination` and dropped there
  // in mid-band. There are none unless the network has mid_band_drop.
  template <typename Visitor>
  void ForEachDrop(NodeId node, NodeId destination, Visitor visit) const;
  std::span<const ArcId> ArcsOf(const Ride& ride) const;

  // Lights `route`, which a search found on this very state, and returns the new lightpath's id.
  // This and Release() add their edits to `change`, if there is one.
  LightpathId Place(const Route& route, std::string label = {}, Change* change = nullptr) {
    return Place(Lightpath{.route = route, .label = std::move(label)}, change);
  }
  // The same for a whole record. If that has an id, which must not be lit, it keeps it.
  LightpathId Place(Lightpath lightpath, Change* change = nullptr);

  // Frees a lightpath, which must exist. Each waveband path that it used shrinks to the stretch
  // that its other segments cover, and is torn down if it has none.
  void Release(LightpathId id, Change* change = nullptr);

  // Gives a lightpath another id, which must not be lit.
  void Rename(LightpathId id, LightpathId new_id, Change* change = nullptr);

  // Replaces the record of a lightpath by one with the same route.
  void Amend(LightpathId id, Lightpath amended, Change* change = nullptr);

  // Sets the state of `links`, which has no repeats, and marks the lightpaths that cross them. A
  // link in maintenance is draining in place of up.
  void SetLinkStates(std::span<const LinkId> links, LinkReport report, Change* change = nullptr);
  void SetLinkStates(std::span<const LinkId> links, LinkState state, Change* change = nullptr) {
    SetLinkStates(links, LinkReport{state}, change);
  }

  // Runs `search` while no route can have any of `fenced`, nor set up its band there.
  void WhileFenced(std::span<const WavelengthOnArc> fenced, absl::FunctionRef<void()> search);

  // Makes a coalesced `change` that is known to lead from this state to a legal one, after which
  // `ids` have been issued.
  void Apply(const Change& change, const IdSource& ids);
  // Takes back the latest `change`, coalesced, and the ids issued since `ids`. A change of network
  // cannot be taken back.
  void Revert(const Change& change, const IdSource& ids);

  // Becomes as State(network) is, with nothing lit and no id issued, and keeps its memory.
  void Clear();

  // Takes time proportional to a 64th of the records.
  FrozenState Freeze() const;
  Snapshot ToSnapshot() const { return Freeze().ToSnapshot(); }

 private:
  using Slot = RecordTable<WavebandPath>::Slot;

  // Goes from one side of `change` to the other.
  void Cross(const Change& change, bool forwards);
  void SetLink(const LinkEdit& edit);
  void ReofferOn(ArcId arc);
  Slot AddPath(WavebandPath&& path);
  WavebandPath RemovePath(Slot slot);
  void AddLightpath(Lightpath lightpath);
  Lightpath RemoveLightpath(LightpathId id);
  // These two keep the totals and the indexes, and leave the spectrum to the caller.
  LightpathId File(Lightpath&& lightpath);
  Lightpath Unfile(LightpathId id);
  void SetLit(const Route& route, bool lit);
  void SetConverting(NodeId node, bool converting);
  // The path that a segment over `arcs` is to ride, which is first set up or grown if need be.
  Slot PathFor(const Segment& segment, std::span<const ArcId> arcs, Change* change);
  // Puts those of `arcs` that lead to the start of a path in front of it.
  void GrowUpstream(Slot slot, std::span<const ArcId> arcs, Change* change);
  // Puts those that lead on from its end after it.
  void GrowDownstream(Slot slot, std::span<const ArcId> arcs, Change* change);
  // Cuts the dark arcs off both ends of a path. Returns false if that tears it down.
  bool ShrinkToFit(Slot slot, Change* change);
  // Lets `edit` change the arcs of a path where it lies, and accounts for the difference.
  void Reshape(Slot slot, Change* change, absl::FunctionRef<void(WavebandPath&)> edit);
  // Under mid_band_drop, offers the rides from every node of a path.
  void OfferDrops(Slot slot);
  // Brings the rides of a path in line with the wavelengths free along it.
  void Reoffer(Slot slot);
  // The same, if the path still exists.
  void Reoffer(WavebandPathId id);

  std::shared_ptr<const Network> network_;
  IdSource ids_;
  RecordTable<WavebandPath> paths_;
  RecordTable<Lightpath> lightpaths_;
  Totals totals_;
  LinkStates link_states_;
  Maintenance maintenance_;
  Spectrum spectrum_;
  RideIndex open_rides_;
  RideIndex all_rides_;       // Full ones too. Kept only under mid_band_drop.
  ArcSlots path_slots_;       // By band.
  ArcSlots lightpath_slots_;  // By wavelength.
  Ties ties_;
  IndexedVector<NodeId, int> converters_;
  IndexedVector<NodeId, int> conversions_;
};

inline std::span<const ArcId> State::ArcsOf(const Ride& ride) const {
  // Only a ride that is dropped in mid-band stops short of the end.
  const std::span<const ArcId> path = paths_[ride.path_slot].arcs;
  if (path[path.size() - ride.hops] == ride.first_arc) return path.last(ride.hops);
  return {std::ranges::find(path, ride.first_arc), ride.hops};
}

template <typename Visitor>
void State::ForEachDrop(NodeId node, NodeId destination, Visitor visit) const {
  // Both lists are ordered by band, so one pass finds the paths that are in both.
  const std::span<const Ride> onward = all_rides_.from(destination);
  auto same_band = onward.begin();
  for (const Ride& ride : all_rides_.from(node)) {
    while (same_band != onward.end() && same_band->band < ride.band) ++same_band;
    for (auto rest = same_band; rest != onward.end() && rest->band == ride.band; ++rest) {
      if (rest->path_slot != ride.path_slot || rest->hops >= ride.hops) continue;
      const Ride drop = {ride.first_arc, destination, ride.path_slot, ride.band,
                         static_cast<uint16_t>(ride.hops - rest->hops)};
      if (spectrum_.LowestFree(drop.band, ArcsOf(drop))) visit(drop);
    }
  }
}

}  // namespace bandway
