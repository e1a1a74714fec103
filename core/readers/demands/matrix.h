#pragma once

#include "absl/status/statusor.h"
#include "core/readers/demands/amounts.h"
#include "core/readers/report.h"
#include "core/readers/syntax/table.h"

namespace bandway {

// Reads a traffic matrix, with a row for each source and a column for each destination. Node names
// may stand above it, beside it, both or neither. An empty cell or a dash is 0.
absl::StatusOr<Amounts> ReadMatrix(Table table, const NodeFinder& nodes, Report& report);

}  // namespace bandway
