#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/readers/limits.h"
#include "core/readers/report.h"

struct zip;

namespace bandway {

// A zip archive in memory, from which at most kMaxFileBytes are ever unpacked, whatever sizes it
// declares.
class ZipArchive {
 public:
  // `bytes` must outlive the archive.
  static absl::StatusOr<ZipArchive> Open(absl::string_view bytes, const Report& report);

  // Case does not matter in names.
  bool Has(const std::string& name) const;
  absl::StatusOr<std::string> Unpack(const std::string& name, const Report& report);

 private:
  explicit ZipArchive(zip* archive);

  std::unique_ptr<zip, void (*)(zip*)> archive_;
  size_t bytes_left_ = kMaxFileBytes;
};

}  // namespace bandway
