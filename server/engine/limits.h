// The fixed limits on requests and replies. docs/operating.md lists them with the adjustable ones.
#pragma once

#include <cstddef>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "core/network/spec.h"

namespace bandway {

// Every request waits for the searches before it, so the daemon takes less than files may hold.
inline constexpr size_t kMaxServedNodes = 20'000;
inline constexpr int kMaxCount = 1'024;
inline constexpr int kMaxReleaseIds = 1'024;
inline constexpr int kMaxBatchOperations = 1'024;
inline constexpr int kMaxLinkNames = 1'024;
inline constexpr int kDefaultPlannedMoves = 1'000;
inline constexpr int kMaxPlannedMoves = 10'000;
inline constexpr size_t kMaxRequestIdBytes = 128;

// In either direction. It is what gRPC clients accept by default, and a reply that its client
// refused would leave lightpaths reserved that nobody knows of.
inline constexpr size_t kMaxMessageBytes = 4 << 20;
// Of a NetworkUpdate, so that Watch can pass it on in one message.
inline constexpr size_t kMaxUpdateBytes = 3 << 20;
// Of one lightpath as a message, so that it fits in a snapshot's chunk of under 1 MiB.
inline constexpr size_t kMaxRecordBytes = 896 << 10;

// Whether the daemon serves a network of this size.
inline absl::Status CheckSize(const NetworkSpec& network) {
  if (network.nodes.size() <= kMaxServedNodes) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      "the network has ", network.nodes.size(), " nodes; the daemon's limit is ", kMaxServedNodes));
}

}  // namespace bandway
