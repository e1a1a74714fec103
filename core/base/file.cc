#include "core/base/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace bandway {
namespace {

bool WriteAll(const FileDescriptor& file, absl::string_view content) {
  while (!content.empty()) {
    const ssize_t written = ::write(file.get(), content.data(), content.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) content.remove_prefix(written);
  }
  return true;
}

absl::Status TooLarge(const std::string& path, size_t max_bytes) {
  return absl::InvalidArgumentError(absl::StrFormat("%s is larger than the limit of %g MiB", path,
                                                    static_cast<double>(max_bytes) / (1 << 20)));
}

}  // namespace

FileDescriptor::~FileDescriptor() {
  if (valid()) ::close(descriptor_);
}

absl::Status FileError(absl::string_view action, absl::string_view path) {
  const int error = errno;
  return {error == ENOENT ? absl::StatusCode::kNotFound : absl::StatusCode::kFailedPrecondition,
          absl::StrCat("cannot ", action, " ", path, ": ", std::generic_category().message(error))};
}

absl::StatusOr<std::string> ReadFile(const std::string& path, size_t max_bytes) {
  const FileDescriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat info = {};
  if (!file.valid() || ::fstat(file.get(), &info) != 0) return FileError("read", path);
  if (std::cmp_greater(info.st_size, max_bytes)) return TooLarge(path, max_bytes);

  std::string content;
  content.reserve(info.st_size);
  std::array<char, 1 << 16> buffer;
  while (const ssize_t length = ::read(file.get(), buffer.data(), buffer.size())) {
    if (length < 0 && errno == EINTR) continue;
    if (length < 0) return FileError("read", path);
    content.append(buffer.data(), length);
    if (content.size() > max_bytes) return TooLarge(path, max_bytes);
  }
  return content;
}

absl::Status WriteFile(const std::string& path, absl::string_view content) {
  struct stat existing = {};
  const bool exists = ::stat(path.c_str(), &existing) == 0;
  if (exists && (!S_ISREG(existing.st_mode) || path.starts_with("/dev/"))) {
    const FileDescriptor file(::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    return file.valid() && WriteAll(file, content) ? absl::OkStatus() : FileError("write", path);
  }

  std::error_code unresolved;
  std::string target = std::filesystem::canonical(path, unresolved);  // Keeps a symbolic link.
  if (unresolved) target = path;
  const std::string temporary = absl::StrCat(target, ".", ::getpid(), ".tmp");
  const FileDescriptor file(::open(temporary.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC,
                                   exists ? existing.st_mode & 0777 : 0666));
  if (file.valid() && WriteAll(file, content) && ::fsync(file.get()) == 0 &&
      ::rename(temporary.c_str(), target.c_str()) == 0) {
    return absl::OkStatus();
  }
  absl::Status error = FileError("write", path);
  ::unlink(temporary.c_str());
  return error;
}

}  // namespace bandway
