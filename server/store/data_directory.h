#pragma once

#include <sys/types.h>

#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "core/base/file.h"

namespace bandway {

// The directory of a store: its lock, and whether its files are still the ones that were opened.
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

  // Notes which file has this name now.
  absl::Status Pin(absl::string_view name);
  // Fails, naming it, if a pinned file is no longer at its path. Writes to a file that has been
  // deleted succeed, and nobody can ever read them.
  absl::Status CheckPins() const;

 private:
  struct Pinned {
    std::string path;
    dev_t device;
    ino_t inode;
  };

  std::string path_;
  FileDescriptor directory_;
  std::vector<Pinned> pins_;
};

}  // namespace bandway
