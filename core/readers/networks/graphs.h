// The general graph formats, each from the root of its parsed file.
#pragma once

#include "absl/status/statusor.h"
#include "core/readers/columns.h"
#include "core/readers/networks/draft.h"
#include "core/readers/report.h"
#include "core/readers/syntax/tree.h"

namespace bandway {

absl::StatusOr<Draft> ReadGml(Value root, const ColumnNames& columns, Report& report);

absl::StatusOr<Draft> ReadGraphMl(Value root, const ColumnNames& columns, Report& report);

// Whether JSON `root` is NetworkX's node-link format, as opposed to a native file with a mistake.
bool IsNodeLink(Value root, const ColumnNames& columns = {});
absl::StatusOr<Draft> ReadNodeLink(Value root, const ColumnNames& columns, Report& report);

}  // namespace bandway
