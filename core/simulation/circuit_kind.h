#pragma once

#include "core/state/terms.h"

namespace bandway::simulation {

// What each request of a simulation asks for. By default, one one-way lightpath.
struct CircuitKind {
  bool is_duplex() const { return bidirectional || symmetric; }
  bool is_protected() const { return protection != Protection::kNone; }
  // One, two or four.
  int lightpaths() const { return (is_duplex() ? 2 : 1) * (is_protected() ? 2 : 1); }

  bool bidirectional = false;
  bool symmetric = false;  // Implies `bidirectional`.
  Protection protection = Protection::kNone;
};

}  // namespace bandway::simulation
