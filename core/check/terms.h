#pragma once

#include "absl/status/status.h"
#include "core/state/records.h"

namespace bandway {

// The judge of whether each lightpath has what it was promised: its constraints hold, it is apart
// from its backup, and its other direction is on the same links, and symmetric if it must be.
// Like CheckRules, which `snapshot`
// must have passed, it shares no logic with the searches.
//
// OK, or FAILED_PRECONDITION naming the first lightpath at fault.
absl::Status CheckTerms(const Snapshot& snapshot);

}  // namespace bandway
