#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/search/search.h"
#include "core/state/transaction.h"

namespace bandway {

// What is absent stays as it is.
struct CircuitUpdate {
  std::optional<std::string> label;
  std::optional<int32_t> priority;
  std::optional<bool> pinned;
  std::optional<Protection> protection;
  bool forget_home = false;
  std::optional<ModeId> mode;
};

// Changes the terms of the circuit of the lit lightpath `id`. A backup is placed by `policy`, moved
// or released as its protection needs; the working leg never moves. If there is an error, or no
// route for the backup, the caller must roll back.
absl::StatusOr<std::optional<Blocked>> UpdateCircuit(LightpathId id, const CircuitUpdate& update,
                                                     Search& search, Policy policy,
                                                     Transaction& transaction);

}  // namespace bandway
