#pragma once

#include "absl/status/statusor.h"
#include "core/readers/columns.h"
#include "core/readers/networks/draft.h"
#include "core/readers/report.h"
#include "core/readers/workbooks/workbook.h"

namespace bandway {

// Reads the sheet of links, which is a list or a matrix, and the sheet of nodes if there is one.
absl::StatusOr<Draft> ReadWorkbookNetwork(const Workbook& workbook, const ColumnNames& columns,
                                          Report& report);

}  // namespace bandway
