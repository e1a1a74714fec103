#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/network/network.h"
#include "core/state/records.h"

namespace bandway {

// A way to join an existing waveband path at some node and be carried along it.
struct Ride {
  ArcId first_arc;
  NodeId end;
  uint32_t path_slot;  // In State::waveband_paths().
  uint16_t band;
  uint16_t hops;
};

// For each node, rides that run from it to the end of a waveband path.
//
// A node's rides are ordered by band and then by arc. That order is the same however the state came
// about, which is why a search gives the same answer after a restart.
class RideIndex {
 public:
  explicit RideIndex(const Network& network)
      : rides_(network.node_count()), arriving_(network.node_count()) {}

  std::span<const Ride> from(NodeId node) const { return rides_[node]; }
  // The rides of one path are together, from the longest to the one of a single hop. The paths are
  // in the order of their longest rides.
  std::span<const Ride> into(NodeId node) const { return arriving_[node]; }

  // Makes the index hold the rides along the last `hops` arcs of `path` and no others of it.
  // Before a path changes its end or leaves its slot, call this with 0.
  void Offer(const Network& network, const WavebandPath& path, uint32_t slot, int hops);
  // Withdraws the rides of `path` that are longer than `hops`, as is due before it loses their
  // arcs.
  void Limit(const Network& network, const WavebandPath& path, uint32_t slot, int hops) {
    if (slot < offered_hops_.size() && offered_hops_[slot] > hops) Offer(network, path, slot, hops);
  }
  // Removes every ride, and keeps its memory.
  void Clear();

 private:
  IndexedVector<NodeId, std::vector<Ride>> rides_;
  IndexedVector<NodeId, std::vector<Ride>> arriving_;
  std::vector<int> offered_hops_;  // By slot.
};

}  // namespace bandway
