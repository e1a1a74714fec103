#pragma once

#include <cstddef>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace bandway {

// The bytes of a file or pipe. Refuses one longer than `max_bytes` without reading it all.
// Errors name the path.
absl::StatusOr<std::string> ReadFile(const std::string& path, size_t max_bytes);

// Replaces the file at `path` in one step: after a failure or a crash it holds the old content or
// the new, never a part. A device or pipe, such as /dev/stdout, is simply written to.
absl::Status WriteFile(const std::string& path, absl::string_view content);

// "cannot <action> <path>: <what errno says>". NOT_FOUND where the path does not exist.
absl::Status FileError(absl::string_view action, absl::string_view path);

// An open file descriptor, closed with its owner.
class FileDescriptor {
 public:
  explicit FileDescriptor(int descriptor = -1) : descriptor_(descriptor) {}
  FileDescriptor(FileDescriptor&& other) noexcept
      : descriptor_(std::exchange(other.descriptor_, -1)) {}
  FileDescriptor& operator=(FileDescriptor&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~FileDescriptor();

  bool valid() const { return descriptor_ >= 0; }
  int get() const { return descriptor_; }

 private:
  int descriptor_;
};

}  // namespace bandway
