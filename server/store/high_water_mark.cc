#include "server/store/high_water_mark.h"

#include <fcntl.h>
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

bool IsMissing(const std::string& path) {
  return ::access(path.c_str(), F_OK) != 0 && errno == ENOENT;
}

}  // namespace

absl::StatusOr<std::optional<Head>> HighWaterMark::Read() const {
  if (IsMissing(path_)) return std::nullopt;
  BANDWAY_ASSIGN_OR_RETURN(const std::string text, ReadFile(path_, 1 << 20));
  const std::vector<absl::string_view> numbers = absl::StrSplit(text, ' ');
  Head head;
  if (numbers.size() != 3 || !absl::SimpleAtoi(numbers[0], &head.ids.epoch) ||
      !absl::SimpleAtoi(numbers[1], &head.revision) ||
      !absl::SimpleAtoi(numbers[2], &head.next_receipt) || FormatMark(head) != text) {
    return absl::DataLossError(absl::StrCat("the file ", path_, " is unreadable"));
  }
  return head;
}

absl::Status HighWaterMark::Open(const std::string& text) {
  // Not at every start, or each kill at that moment would leave a temporary file behind.
  if (IsMissing(path_)) {
    BANDWAY_RETURN_IF_ERROR(WriteFile(path_, text));
    const std::string folder = std::filesystem::path(path_).parent_path();
    const FileDescriptor directory(::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    if (::fsync(directory.get()) != 0) return FileError("sync", folder);
  }
  file_ = FileDescriptor(::open(path_.c_str(), O_RDWR | O_CLOEXEC));
  return file_.valid() ? absl::OkStatus() : FileError("open", path_);
}

absl::Status HighWaterMark::MoveTo(const Head& head) {
  std::string text = FormatMark(head);
  if (text == text_) return absl::OkStatus();
  if (!file_.valid()) BANDWAY_RETURN_IF_ERROR(Open(text));
  if (std::cmp_not_equal(::pwrite(file_.get(), text.data(), text.size(), 0), text.size())) {
    return FileError("write", path_);
  }
  text_ = std::move(text);
  return absl::OkStatus();
}

bool HighWaterMark::IsAsLeft() const {
  std::string text(text_.size(), '\0');
  return ::pread(file_.get(), text.data(), text.size(), 0) > 0 && text == text_;
}

}  // namespace bandway
