#include "server/store/data_directory.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"

namespace bandway {
namespace {

FileDescriptor OpenDirectory(const std::string& path) {
  return FileDescriptor(::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
}

// Like mkdir -p, with each new name synced.
absl::Status MakeDirectory(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored)) return absl::OkStatus();
  const std::filesystem::path parent = path.parent_path();
  BANDWAY_RETURN_IF_ERROR(MakeDirectory(parent));
  if ((::mkdir(path.c_str(), 0700) != 0 && errno != EEXIST) ||
      ::fsync(OpenDirectory(parent).get()) != 0) {
    return FileError("create the directory", path.string());
  }
  return absl::OkStatus();
}

}  // namespace

std::string DataDirectory::File(absl::string_view name) const {
  return std::filesystem::path(path_) / std::string(name);
}

bool DataDirectory::Has(absl::string_view name) const {
  return ::access(File(name).c_str(), F_OK) == 0 || errno != ENOENT;
}

absl::Status DataDirectory::Lock() {
  if (directory_.valid()) return absl::OkStatus();
  FileDescriptor directory = OpenDirectory(path_);
  if (!directory.valid()) return FileError("open the data directory", path_);
  if (::flock(directory.get(), LOCK_EX | LOCK_NB) != 0) {
    if (errno != EWOULDBLOCK) return FileError("lock the data directory", path_);
    return absl::FailedPreconditionError(absl::StrCat("another bandwayd is using ", path_,
                                                      "; stop it, or choose another --data-dir"));
  }
  directory_ = std::move(directory);
  return absl::OkStatus();
}

absl::Status DataDirectory::CreateAndLock() {
  BANDWAY_RETURN_IF_ERROR(MakeDirectory(std::filesystem::absolute(path_)));
  return Lock();
}

absl::Status DataDirectory::Sync() const {
  return ::fsync(directory_.get()) == 0 ? absl::OkStatus() : FileError("sync", path_);
}

absl::Status DataDirectory::Pin(absl::string_view name) {
  const std::string path = File(name);
  struct stat found = {};
  if (::stat(path.c_str(), &found) != 0) return FileError("find", path);
  pins_.push_back({path, found.st_dev, found.st_ino});
  return absl::OkStatus();
}

absl::Status DataDirectory::CheckPins() const {
  for (const Pinned& pin : pins_) {
    struct stat found = {};
    if (::stat(pin.path.c_str(), &found) != 0) {
      if (errno != ENOENT && errno != ENOTDIR) return FileError("find", pin.path);
      return absl::DataLossError(absl::StrCat(pin.path, " was deleted or moved"));
    }
    if (found.st_dev != pin.device || found.st_ino != pin.inode) {
      return absl::DataLossError(absl::StrCat(pin.path, " was replaced"));
    }
  }
  return absl::OkStatus();
}

}  // namespace bandway
