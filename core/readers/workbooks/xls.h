#pragma once

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/readers/report.h"
#include "core/readers/workbooks/workbook.h"

namespace bandway {

// Reads a workbook of Excel 97 to 2003 (BIFF8, in [MS-XLS]). Any other compound file is refused,
// and named if it is known.
//
// Debian's one library for these, FreeXL 1.0.6, gives a formula's cell as empty, which would lose
// lengths and risk groups unnoticed. It also opens only paths, and stores sheets densely.
absl::StatusOr<Workbook> ParseXls(absl::string_view bytes, const Report& report);

}  // namespace bandway
