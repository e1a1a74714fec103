#pragma once

#include "absl/status/statusor.h"
#include "server/daemon/options.h"
#include "server/engine/recovery.h"

namespace bandway {

// Reads the network and the backup that `options` name, and logs any warnings.
absl::StatusOr<StartingPoint> ReadStartingPoint(const Options& options);

}  // namespace bandway
