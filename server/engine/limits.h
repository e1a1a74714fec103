// The fixed limits on requests and replies. docs/operating.md lists them with the adjustable ones.
#pragma once

#include <cstddef>

namespace bandway {

// Every request waits for the searches before it, so the daemon takes less than files may hold.
inline constexpr size_t kMaxServedNodes = 20'000;
inline constexpr int kMaxCount = 1'024;
inline constexpr int kMaxReleaseIds = 1'024;
inline constexpr int kMaxBatchOperations = 1'024;
inline constexpr int kMaxLinkNames = 1'024;
inline constexpr size_t kMaxRequestIdBytes = 128;

// In either direction. It is what gRPC clients accept by default, and a reply that its client
// refused would leave lightpaths reserved that nobody knows of.
inline constexpr size_t kMaxMessageBytes = 4 << 20;
// Of a NetworkUpdate, so that Watch can pass it on in one message.
inline constexpr size_t kMaxUpdateBytes = 3 << 20;
// Of one lightpath as a message, so that it fits in a snapshot's chunk of under 1 MiB.
inline constexpr size_t kMaxRecordBytes = 896 << 10;

}  // namespace bandway
