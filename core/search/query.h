// What a search is asked, and what it answers.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "core/state/state.h"

namespace bandway {

// The steps that the searches of one call may take: about a quarter of a second's work.
inline constexpr int64_t kDefaultBudget = 50'000'000;

// For each arc, 1 if it is in the set.
using ArcSet = IndexedVector<ArcId, uint8_t>;

// Upper bounds on a lightpath. Absent means none.
struct Limits {
  bool operator==(const Limits&) const = default;

  std::optional<int> hops;
  std::optional<Metres> length;  // Only on a network where every link has a length.
  std::optional<int> conversions;
  std::optional<Metres> reach;  // In place of the network's, to find out what would do.
  std::optional<Noise> noise;   // The same, in place of the mode's.
};

struct BandOnArc {
  auto operator<=>(const BandOnArc&) const = default;

  ArcId arc;
  int band = 0;
};

enum class Directions : uint8_t {
  kOneWay,
  kBoth,       // Over the same links. They are symmetric unless something else is cheaper.
  kSymmetric,  // Also on the same wavelengths, and with the same conversion sites.
};

struct Query {
  bool Excludes(ArcId arc) const { return excluded != nullptr && (*excluded)[arc] != 0; }
  bool ExcludesAny(std::span<const ArcId> arcs) const {
    return std::ranges::any_of(arcs, [this](ArcId arc) { return Excludes(arc); });
  }
  // How many of `arcs` count as new links for a segment that rides `band` along them.
  int CountHeldAlone(int band, std::span<const ArcId> arcs) const {
    if (held_alone.empty()) return 0;
    return static_cast<int>(std::ranges::count_if(arcs, [&](ArcId arc) {
      return std::ranges::binary_search(held_alone, BandOnArc{arc, band});
    }));
  }
  int FreeConverters(const State& state, NodeId node) const {
    if (ignore_converters) return std::numeric_limits<int>::max();
    if (withheld.empty()) return state.free_converters(node);
    return state.free_converters(node) - static_cast<int>(std::ranges::count(withheld, node));
  }
  // Whether `arc` has a wavelength free in the directions that are asked for.
  bool HasRoomOn(const Spectrum& spectrum, ArcId arc) const {
    if (directions == Directions::kSymmetric) {
      return spectrum.free_wavelengths().Overlap(arc, Reverse(arc));
    }
    return spectrum.HasFreeWavelength(arc) &&
           (directions == Directions::kOneWay || spectrum.HasFreeWavelength(Reverse(arc)));
  }
  std::optional<Metres> Reach(const Network& network) const {
    if (ignore_reach) return std::nullopt;
    return limits.reach ? limits.reach : network.reach();
  }
  // The most that one segment may have.
  std::optional<Noise> MostNoise(const Network& network) const {
    if (ignore_noise || !network.signal()) return std::nullopt;
    return limits.noise.value_or(network.signal()->most_noise(mode));
  }
  // Whether `arc` alone is within the reach and the noise, in the directions that are asked for.
  bool CanSpan(const Network& network, ArcId arc) const {
    const Noise back = directions == Directions::kOneWay ? 0 : network.noise(Reverse(arc));
    const Noise noise = std::max(network.noise(arc), back);
    return network.length(arc) <= Reach(network).value_or(network.length(arc)) &&
           noise <= MostNoise(network).value_or(noise);
  }

  NodeId source;
  NodeId destination;  // Not the source.
  // Arcs to keep off, on new and existing waveband paths alike. Null for none. For both directions,
  // it has both arcs of a link or neither.
  const ArcSet* excluded = nullptr;
  Limits limits;
  // Nodes to pass in this order, with or without a conversion. Neither end is among them.
  std::span<const NodeId> via;
  // For moving a lightpath: the bands that it alone keeps in use, sorted. They would be freed if it
  // left, so riding one costs as much as setting it up.
  std::span<const BandOnArc> held_alone;
  // The steps that are left to several searches together. Null gives each a budget of its own.
  int64_t* budget = nullptr;

  // These serve to find out why a request is blocked. Routes found with them cannot be placed.
  bool ignore_converters = false;
  bool ignore_reach = false;
  bool ignore_noise = false;

  Directions directions = Directions::kOneWay;
  ModeId mode = kDefaultMode;
  // Converters that are left to another route: each entry takes one from its node.
  std::span<const NodeId> withheld;
  // Whether any legal answer will do, which can be much quicker to find than the best.
  bool any_will_do = false;
  // What explanations call `excluded`.
  const char* exclusions = "what is excluded";
};

// One leg of a circuit. Its routes can be placed in either order.
struct Way {
  Route forward;
  Route reverse;  // Empty for a way in one direction.
};

// The node of each conversion that `way` makes.
inline std::vector<NodeId> ConversionSites(const Network& network, const Way& way) {
  std::vector<NodeId> sites;
  for (const Route* route : {&way.forward, &way.reverse}) {
    route->ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      if (&segment != route->segments.data()) sites.push_back(network.tail(arcs.front()));
    });
  }
  return sites;
}

enum class SearchResult {
  kFound,
  kNone,    // Proven: the policy has no legal way.
  kGaveUp,  // The budget of steps ran out before anything was found. A way may exist.
};

}  // namespace bandway
