#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>

#include "core/network/network.h"

namespace bandway {

// For each arc, 1 if it is in the set.
using ArcSet = IndexedVector<ArcId, uint8_t>;

// Upper bounds on a whole lightpath. Absent means none.
struct Limits {
  bool operator==(const Limits&) const = default;

  std::optional<int> hops;
  std::optional<Metres> length;  // Only on a network where every link has a length.
  std::optional<int> conversions;
};

struct BandOnArc {
  auto operator<=>(const BandOnArc&) const = default;

  ArcId arc;
  int band = 0;
};

// What one search is asked for.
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

  NodeId source;
  NodeId destination;  // Not the source.
  // Arcs to keep off, on new and existing waveband paths alike. Null for none.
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
};

enum class SearchResult {
  kFound,
  kNone,    // Proven: the policy has no legal way.
  kGaveUp,  // The budget of steps ran out before anything was found. A way may exist.
};

}  // namespace bandway
