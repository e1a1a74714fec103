// Brings legs back to their homes, by moves that are each hitless.
//
//        home      A ===== B ===== C          The detour still has the home's wavelength from A to
//        detour    A ===== B - D - C          B, so it first steps aside to another.
//
// A leg steps aside for its own home or another's, and only if that one then gets there.
#pragma once

#include <atomic>
#include <span>
#include <string>
#include <vector>

#include "core/provision/moves.h"
#include "core/search/search.h"

namespace bandway {

struct StaysAway {
  LightpathId id;  // The first of its leg.
  std::string why;
};

struct WayHome {
  // To be made in order. Each part ends with a leg that gets home.
  std::vector<std::vector<Move>> parts;
  std::vector<StaysAway> stays_away;  // Oldest first.
};

// Plans for the legs of the lit lightpaths `ids` that are away, and moves no others. The higher
// priority has the first claim to a home. The moves are left made in `transaction`. Once `*stop` is
// true it ends soon, with a plan of no use.
WayHome GoHome(std::span<const LightpathId> ids, Search& search, Transaction& transaction,
               const std::atomic<bool>* stop = nullptr);

}  // namespace bandway
