// A whole snapshot as one message, and as the JSON file that serves as a backup.
#pragma once

#include <cstddef>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "bandway/v1/snapshot.pb.h"
#include "core/state/records.h"

namespace bandway {

inline constexpr int kSnapshotFormatVersion = 2;
// Room for about a million lightpaths.
inline constexpr size_t kMaxSnapshotFileBytes = (size_t{1} << 31) - 1;

void ToProto(const Network& network, LinkId link, LinkState state, bool maintenance,
             v1::LinkStatus& message);
// Everything but the epoch and the revision.
void ToProto(const Snapshot& snapshot, v1::SnapshotResponse& message);

// The state in a merged snapshot, which then passes CheckRules. Refuses a snapshot that is partial,
// cut short, of a newer format, at odds with its totals, or not legal.
absl::StatusOr<Snapshot> FromProto(const v1::SnapshotResponse& message);

// Reads a snapshot file: one JSON document, or one for each chunk as grpcurl prints them.
// Field names may be snake_case or camelCase. Errors name the file.
absl::StatusOr<v1::SnapshotResponse> ReadSnapshotFile(const std::string& path);

// Indented JSON with the proto's field names and with zero values shown.
std::string ToJson(const google::protobuf::Message& message);

}  // namespace bandway
