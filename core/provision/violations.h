// The terms that no longer hold for lightpaths that are lit.
#pragma once

#include <span>
#include <vector>

#include "core/state/transaction.h"

namespace bandway {

// As they are in `state`, whatever `lightpath` lists.
Violations FindViolations(const State& state, const Lightpath& lightpath);

// Adds the lit lightpaths whose terms involve `lightpath`, itself included.
void AddInvolved(const State& state, const Lightpath& lightpath, std::vector<LightpathId>& ids);

// Corrects the lists of the lit lightpaths `ids`, and of all whose terms involve them.
void ListViolations(std::span<const LightpathId> ids, Transaction& transaction);

}  // namespace bandway
