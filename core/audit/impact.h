// What a cut does to circuits, by the steps of the daemon's SetLinkState with `restore`.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/audit/subject.h"

namespace bandway::audit {

// What becomes of a circuit that has a leg on the cut. The first three are down afterwards.
enum class Fate : uint8_t {
  kDark,       // It loses its light, and restoration does not bring that back.
  kEndsThere,  // It loses its light because it ends at a node that is cut. No route could help.
  kWasDark,    // It had no light before, and has none after.
  kRestored,   // It is dark until restoration gives it a new route.
  kSwitched,   // Its working leg is cut, and its backup carries on.
  kUnharmed,   // Only a leg that it was not using is cut.
};
inline constexpr size_t kFates = 6;

// Why a leg that is down stays so.
struct Obstacle {
  bool operator==(const Obstacle&) const = default;

  BlockReason reason = BlockReason::kNoRoute;
  bool pinned = false;
  std::string message;
};

struct Hit {
  bool operator==(const Hit&) const = default;

  CircuitIndex circuit;
  Fate fate = Fate::kDark;
  CircuitState after = CircuitState::kUp;
  // Of its oldest lightpath that restoration tried and left down. All that are down have one.
  std::optional<Obstacle> obstacle;
};

struct Counts {
  int of(Fate fate) const { return by_fate[static_cast<size_t>(fate)]; }
  bool operator==(const Counts&) const = default;

  int hit = 0;
  std::array<int, kFates> by_fate = {};
  int unprotected = 0;  // Afterwards.
};

Counts CountsOf(std::span<const Hit> hits);

// For each link, how many circuits came to run over it because of a cut.
using Refuges = std::map<LinkId, int>;

// Cuts `links`, which has no repeats, restores, and undoes it all. `sandbox` holds a copy of the
// subject. The hits are in the order of their circuits, and none is kEndsThere.
std::vector<Hit> TryCut(const Subject& subject, std::span<const LinkId> links, Sandbox& sandbox,
                        Refuges* refuges = nullptr);

// Turns kDark into kEndsThere for the circuits that end at `node`.
void SetApartEndsAt(const Subject& subject, NodeId node, std::span<Hit> hits);

// The priority of each circuit that is kDark, the highest first. The greater list is the worse: one
// circuit outweighs any number of a lower priority.
std::vector<int32_t> DarkPriorities(const Subject& subject, std::span<const Hit> hits);

}  // namespace bandway::audit
