// The sheet of a workbook that describes the nodes which another sheet links.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/readers/columns.h"
#include "core/readers/networks/draft.h"
#include "core/readers/report.h"
#include "core/readers/workbooks/workbook.h"

namespace bandway {

// The user's names for columns, by the sheet that they are in.
struct SplitColumns {
  ColumnNames of_links;
  ColumnNames of_nodes;
};

struct SheetNodes {
  std::vector<DraftNode> nodes;    // Their lines are negated, as for a Report that has moved on.
  std::vector<std::string> types;  // Of each, from a column "Type".
};

// Its ids are in the column that has the most of the `linked` nodes' ids. If none has any, or there
// is no header, it gives no nodes and a warning. `columns` must all be of nodes.
absl::StatusOr<SheetNodes> ReadNodeSheet(const Sheet& sheet, const std::vector<DraftNode>& linked,
                                         const ColumnNames& columns, Report& report);

}  // namespace bandway
