// What `plan`, `simulate` and `load` begin with: what is lit, and what is asked for.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "client/bandway/circuit_flags.h"
#include "client/bandway/inputs.h"
#include "core/state/records.h"
#include "core/traffic/traffic.h"

namespace bandway {

// The snapshot, which must be of `network` if that is given too, or else that network with nothing
// lit.
absl::StatusOr<Snapshot> LoadLit(const NetworkInput& network, const std::string& snapshot_file);

// Gives `traffic` its demands, if there are any, and its terms. The flags and `label` hold for
// whatever the demands leave out.
absl::Status SetRequests(const Network& network, DemandsInput demands, const CircuitFlags& circuit,
                         const std::string& label, Traffic& traffic);

}  // namespace bandway
