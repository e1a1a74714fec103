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

// What one search is asked for.
struct Query {
  bool Excludes(ArcId arc) const { return excluded != nullptr && (*excluded)[arc] != 0; }
  bool ExcludesAny(std::span<const ArcId> arcs) const {
    return std::ranges::any_of(arcs, [this](ArcId arc) { return Excludes(arc); });
  }

  NodeId source;
  NodeId destination;  // Not the source.
  // Arcs to keep off, on new and existing waveband paths alike. Null for none.
  const ArcSet* excluded = nullptr;
  Limits limits;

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
