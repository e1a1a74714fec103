#pragma once

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/readers/report.h"
#include "core/readers/workbooks/workbook.h"

namespace bandway {

// Reads an Office Open XML workbook. Any other zip archive is refused, and named if it is known.
absl::StatusOr<Workbook> ParseXlsx(absl::string_view bytes, const Report& report);

}  // namespace bandway
