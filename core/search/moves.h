// What all searches share about riding existing waveband paths, and about writing down a route.
#pragma once

#include <algorithm>
#include <span>

#include "core/search/query.h"
#include "core/state/state.h"

namespace bandway {

inline bool CanConvert(const State& state, const Query& query, NodeId node) {
  return state.has_free_converter(node) || query.ignore_converters;
}

// Calls `visit(ride)` for each ride that `query` may take from `node`: to the end of a waveband
// path or, under mid_band_drop, to the destination.
template <typename Visitor>
void ForEachRide(const State& state, const Query& query, NodeId node, Visitor visit) {
  const auto visit_if_allowed = [&](const Ride& ride) {
    if (query.excluded == nullptr || !query.ExcludesAny(state.ArcsOf(ride))) visit(ride);
  };
  if (query.excluded == nullptr) {
    for (const Ride& ride : state.rides_from(node)) visit(ride);
  } else {
    for (const Ride& ride : state.rides_from(node)) visit_if_allowed(ride);
  }
  if (state.network().mid_band_drop()) state.ForEachDrop(node, query.destination, visit_if_allowed);
}

// Whether `route` keeps to the limits of `query` and to the reach of the network.
inline bool WithinLimits(const Network& network, const Query& query, const Route& route) {
  const Limits& limits = query.limits;
  if (limits.hops && route.hops() > *limits.hops) return false;
  if (limits.conversions && route.conversions() > *limits.conversions) return false;
  if (limits.length && network.Length(route.arcs) > limits.length) return false;
  bool within_reach = true;
  if (network.spec().reach_km && !query.ignore_reach) {
    route.ForEachSegment([&](const Segment&, std::span<const ArcId> arcs) {
      within_reach = within_reach && network.Length(arcs) <= network.reach();
    });
  }
  return within_reach;
}

// The segment that takes `ride`, whose arcs are `arcs`, on the lowest wavelength that is free.
inline Segment SegmentOn(const State& state, const Ride& ride, std::span<const ArcId> arcs) {
  return {state.waveband_paths()[ride.path_slot].id, *state.spectrum().LowestFree(ride.band, arcs),
          ride.hops};
}

// Fills in a route from its destination back to its source, the order in which searches find it.
class BackwardWriter {
 public:
  BackwardWriter(const State& state, Route& route) : state_(state), route_(route) { route.Clear(); }

  void AddRide(const Ride& ride) {
    const std::span<const ArcId> arcs = state_.ArcsOf(ride);
    route_.arcs.insert(route_.arcs.end(), arcs.rbegin(), arcs.rend());
    route_.segments.push_back(SegmentOn(state_, ride, arcs));
  }

  // Adds a segment on a new waveband path. AddNewLink() then gives its arcs.
  void AddNewSegment(int colour) {
    route_.segments.push_back({.wavelength = state_.spectrum().wavelength_of(colour)});
  }
  void AddNewLink(ArcId arc) {
    route_.arcs.push_back(arc);
    ++route_.segments.back().hops;
  }

  void Finish() {
    std::ranges::reverse(route_.arcs);
    std::ranges::reverse(route_.segments);
  }

 private:
  const State& state_;
  Route& route_;
};

}  // namespace bandway
