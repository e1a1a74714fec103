#pragma once

#include "absl/status/statusor.h"
#include "core/readers/demands/amounts.h"
#include "core/readers/report.h"
#include "core/readers/syntax/table.h"

namespace bandway {

// Reads a list of demands, with a header or without, or else a matrix.
absl::StatusOr<Amounts> ReadDemandTable(Table table, const NodeFinder& nodes,
                                        const ColumnNames& columns, Report& report);

}  // namespace bandway
