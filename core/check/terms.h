#pragma once

#include "absl/status/status.h"
#include "core/state/records.h"

namespace bandway {

// Which violations a lightpath must list: exactly those that it has, or perhaps more.
enum class Listed { kExactly, kAtLeast };

// The judge of whether each lightpath has what it was promised, or else lists the violation: its
// constraints hold, it is apart from its backup, and its other direction is on the same links, and
// symmetric if it must be. Like CheckRules, which the records must have passed, it shares no logic
// with the searches.
//
// OK, or FAILED_PRECONDITION naming the first lightpath at fault.
absl::Status CheckTerms(const Snapshot& snapshot, Listed listed = Listed::kExactly);

}  // namespace bandway
