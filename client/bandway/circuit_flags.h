// The flags that say what kind of circuit each request asks for.
#pragma once

#include "absl/strings/string_view.h"
#include "core/state/terms.h"

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
}

namespace bandway {

struct CircuitFlags {
  bool bidirectional = false;
  bool symmetric = false;  // --symmetric sets `bidirectional` too.
  Protection protection = Protection::kNone;
};

// Declares --bidirectional, --symmetric and --protection. `flags` must stay in place until the
// command line is parsed.
void AddCircuitFlags(CLI::App& app, CircuitFlags& flags);

// As --protection takes it, or "none".
absl::string_view ProtectionName(Protection protection);

}  // namespace bandway
