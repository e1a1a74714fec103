#include "server/store/data_directory.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"

namespace bandway {
namespace {

// Always of one length, well within a disk sector, so that it is overwritten whole.
std::string FormatMark(const Head& head) {
  return absl::StrFormat("%020d %020d %020d\n", head.ids.epoch, head.revision, head.next_receipt);
}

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

absl::StatusOr<std::optional<Head>> DataDirectory::ReadMark() const {
  if (!Has(kMark)) return std::nullopt;
  BANDWAY_ASSIGN_OR_RETURN(const std::string text, ReadFile(File(kMark), 1 << 20));
  const std::vector<absl::string_view> numbers = absl::StrSplit(text, ' ');
  Head head;
  if (numbers.size() != 3 || !absl::SimpleAtoi(numbers[0], &head.ids.epoch) ||
      !absl::SimpleAtoi(numbers[1], &head.revision) ||
      !absl::SimpleAtoi(numbers[2], &head.next_receipt) || FormatMark(head) != text) {
    return absl::DataLossError(absl::StrCat("the file ", kMark, " is unreadable"));
  }
  return head;
}

absl::Status DataDirectory::ResetMark(const Head& head) {
  const std::string path = File(kMark);
  // Not at every start, or each kill at that moment would leave a temporary file behind.
  if (!Has(kMark)) {
    BANDWAY_RETURN_IF_ERROR(WriteFile(path, FormatMark(head)));
    BANDWAY_RETURN_IF_ERROR(Sync());
  }
  mark_ = FileDescriptor(::open(path.c_str(), O_WRONLY | O_CLOEXEC));
  return mark_.valid() ? MoveMark(head) : FileError("open", path);
}

absl::Status DataDirectory::MoveMark(const Head& head) {
  const std::string text = FormatMark(head);
  const ssize_t written = ::pwrite(mark_.get(), text.data(), text.size(), 0);
  return std::cmp_equal(written, text.size()) ? absl::OkStatus() : FileError("write", File(kMark));
}

}  // namespace bandway
