// A small file that says how far a store has come, and so shows up a store that has gone back.
// It is written after each commit and not synced: it may lag behind the store, but is never ahead.
#pragma once

#include <optional>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "core/base/file.h"
#include "server/store/store.h"

namespace bandway {

class HighWaterMark {
 public:
  explicit HighWaterMark(std::string path) : path_(std::move(path)) {}

  const std::string& path() const { return path_; }

  // Nothing if there is no such file. Of a head, it keeps the epoch and what Reaches() compares.
  absl::StatusOr<std::optional<Head>> Read() const;
  // The first call makes the file, durably, if there is none.
  absl::Status MoveTo(const Head& head);
  // Whether the file that MoveTo() opened still holds what that wrote.
  bool IsAsLeft() const;

 private:
  absl::Status Open(const std::string& text);

  std::string path_;
  FileDescriptor file_;
  std::string text_;  // As last written.
};

// Whether a store at `head` has every commit that `mark`, of the same epoch, stands for.
inline bool Reaches(const Head& head, const Head& mark) {
  return head.revision >= mark.revision && head.next_receipt >= mark.next_receipt;
}

}  // namespace bandway
