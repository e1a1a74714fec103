// From a workbook's file to the table in the sheet that is wanted.
#pragma once

#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/readers/report.h"
#include "core/readers/syntax/table.h"
#include "core/readers/workbooks/workbook.h"

namespace bandway {

// Whether `bytes` are in a container that workbooks use. If so, ParseWorkbook reads or names them.
bool MayBeWorkbook(absl::string_view bytes);
absl::StatusOr<Workbook> ParseWorkbook(absl::string_view bytes, const Report& report);

// `sheet` as a table whose lines are its rows, and from here on the place of `report`'s lines. The
// table reads from `text`, which must outlive it.
absl::StatusOr<Table> OpenSheet(const Sheet& sheet, std::string& text, Report& report);

}  // namespace bandway
