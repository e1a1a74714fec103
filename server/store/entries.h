// Commits and checkpoints as the entries of log.proto, which hold all that a standby needs.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "server/store/records.h"
#include "server/store/replica.h"

namespace bandway {

stored::Entry ToEntry(const Commit& commit);
stored::Entry ToCheckpoint(StoreContents contents);

// `network` is the one in force before the commit.
absl::StatusOr<Commit> FromEntry(const stored::Entry& entry,
                                 std::shared_ptr<const Network> network);
absl::StatusOr<Replica> FromCheckpoint(const stored::Entry& checkpoint);

}  // namespace bandway
