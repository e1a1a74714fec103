// GNPy's workbooks. Each row of Links is one span, east and west, and each row of Nodes a site: a
// ROADM, an in-line amplifier or a splice.
#pragma once

#include "absl/status/statusor.h"
#include "core/readers/columns.h"
#include "core/readers/networks/draft.h"
#include "core/readers/networks/node_sheet.h"
#include "core/readers/report.h"
#include "core/readers/workbooks/workbook.h"

namespace bandway {

bool AreGnpySheets(const Sheet& links, const Sheet& nodes);

// Gives the nodes and links that ReadGnpy finds in GNPy's own conversion of the sheets.
absl::StatusOr<Draft> ReadGnpySheets(const Sheet& links, const Sheet& nodes,
                                     const SplitColumns& columns, Report& report);

}  // namespace bandway
