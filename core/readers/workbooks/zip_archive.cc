#include "core/readers/workbooks/zip_archive.h"

#include <zip.h>

#include <array>

#include "absl/strings/ascii.h"
#include "core/readers/workbooks/workbook.h"
#include "core/text/unicode.h"

namespace bandway {

ZipArchive::ZipArchive(zip* archive) : archive_(archive, zip_discard) {}

absl::StatusOr<ZipArchive> ZipArchive::Open(absl::string_view bytes, const Report& report) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  zip_t* archive = source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, nullptr);
  if (archive != nullptr) return ZipArchive(archive);  // It owns the source now.
  zip_source_free(source);
  return report.Error(0, "this is a zip archive or a spreadsheet that is damaged or cut short");
}

bool ZipArchive::Has(const std::string& name) const {
  return zip_name_locate(archive_.get(), name.c_str(), ZIP_FL_NOCASE) >= 0;
}

absl::StatusOr<std::string> ZipArchive::Unpack(const std::string& name, const Report& report) {
  const auto damaged = [&](const char* cause) {
    return DamagedWorkbook(absl::StrCat(Quote(name), ": ", absl::AsciiStrToLower(cause)), report);
  };
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
      zip_fopen(archive_.get(), name.c_str(), ZIP_FL_NOCASE), zip_fclose);
  if (file == nullptr) return damaged(zip_strerror(archive_.get()));
  std::string content;
  std::array<char, 1 << 14> buffer;
  while (true) {
    const zip_int64_t count = zip_fread(file.get(), buffer.data(), buffer.size());
    if (count == 0) return content;
    if (count < 0) return damaged(zip_file_strerror(file.get()));
    if (static_cast<size_t>(count) > bytes_left_) return TooLargeUnpacked(report);
    bytes_left_ -= count;
    content.append(buffer.data(), count);
  }
}

}  // namespace bandway
