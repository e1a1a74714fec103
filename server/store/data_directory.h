#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/base/file.h"
#include "server/store/store.h"

namespace bandway {

// The directory of a store: its lock, and its high-water mark.
//
// SQLite takes a damaged or missing write-ahead log for a short one, and would silently go back to
// an earlier state. The mark is a small file that says how far the store has come. It is written
// after each commit and not synced, so it may lag behind the database, but is never ahead of it.
class DataDirectory {
 public:
  explicit DataDirectory(std::string path) : path_(std::move(path)) {}

  const std::string& path() const { return path_; }
  std::string File(absl::string_view name) const;
  bool Has(absl::string_view name) const;

  // Holds the directory until this is destroyed or the process dies. Writes nothing.
  // NOT_FOUND if there is no such directory.
  absl::Status Lock();
  // Makes the directory, if need be, and holds it.
  absl::Status CreateAndLock();
  // Makes the names of its files durable.
  absl::Status Sync() const;

  // Nothing if there is no mark.
  absl::StatusOr<std::optional<Head>> ReadMark() const;
  // Sets the mark, making its file durably if there is none, and gets ready for MoveMark().
  absl::Status ResetMark(const Head& head);
  absl::Status MoveMark(const Head& head);

  static constexpr const char* kMark = "high-water-mark";

 private:
  std::string path_;
  FileDescriptor directory_;
  FileDescriptor mark_;
};

}  // namespace bandway
