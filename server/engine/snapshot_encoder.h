#pragma once

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "bandway/v1/snapshot.pb.h"
#include "core/state/state.h"
#include "server/engine/outcome.h"

namespace bandway {

// Hands `send` the chunks of the snapshot that `request` asks for, each under 1 MiB, and stops at
// its first error. A filter that names something unknown fails before any is sent. It reads only
// the frozen state, so it runs on any thread.
absl::Status EncodeSnapshot(const FrozenState& state, Revision revision,
                            const v1::SnapshotRequest& request,
                            absl::FunctionRef<absl::Status(const v1::SnapshotResponse&)> send);

}  // namespace bandway
