// The flags that say what kind of circuit each request asks for.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/state/circuit_request.h"

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
}

namespace bandway {

struct CircuitFlags {
  absl::StatusOr<CircuitKind> On(const Network& network) const;

  CircuitKind kind;  // But for its mode. --symmetric sets `bidirectional` too.
  std::string mode;
};

// Declares --bidirectional, --symmetric, --protection and --mode. `flags` must stay in place until
// the command line is parsed.
void AddCircuitFlags(CLI::App& app, CircuitFlags& flags);

// The keys `bidirectional`, `symmetric` and `protection`. Without a `kind`, they are null.
nlohmann::ordered_json KindJson(const std::optional<CircuitKind>& kind);

// As --protection takes it, or "none".
absl::string_view ProtectionName(Protection protection);

}  // namespace bandway
