// What a Change did to circuits.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/state/state.h"

namespace bandway {

struct CircuitEdit {
  std::string id;
  std::string label;
  int32_t priority = 0;
  CircuitState before = CircuitState::kUp;
  std::optional<CircuitState> after;  // Absent if it was released.
  bool moved = false;
  Violations violations;
  bool pinned = false;
  std::string source;
  std::string destination;
};

// The circuits that were there before `change`, which has just led to `state`, and whose state or
// violations it changed; and those of the lit lightpaths `also`. The worst come first, and then by
// Outranks().
std::vector<CircuitEdit> CircuitEditsOf(const Change& change, const State& state,
                                        std::span<const LightpathId> also = {});

// The circuits that are not up, or have violations. Takes time in proportion to them.
std::vector<Members> TroubledCircuits(const State& state);

}  // namespace bandway
