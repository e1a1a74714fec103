// The terms that no longer hold for lightpaths that are lit.
#pragma once

#include <span>

#include "core/state/transaction.h"

namespace bandway {

// As they are in `state`, whatever `lightpath` lists.
Violations FindViolations(const State& state, const Lightpath& lightpath);

// Corrects the lists of the lit lightpaths `ids`, and of all whose terms involve them.
void ListViolations(std::span<const LightpathId> ids, Transaction& transaction);

// Releases the lit lightpaths `ids`, in order, and then clears the violations that they caused.
void ReleaseAndRelist(std::span<const LightpathId> ids, Transaction& transaction);

}  // namespace bandway
