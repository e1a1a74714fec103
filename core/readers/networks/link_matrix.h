// Networks as square tables, with a row and a column for each node.
#pragma once

#include "absl/status/statusor.h"
#include "core/readers/networks/draft.h"
#include "core/readers/networks/matrix_shape.h"
#include "core/readers/report.h"

namespace bandway {

// Reads an adjacency or distance matrix, whole or as a triangle. One that is far from symmetric is
// refused, as it may well be traffic. Of `columns`, only a unit applies.
absl::StatusOr<Draft> ReadLinkMatrix(MatrixShape shape, ColumnNames columns, Report& report);

}  // namespace bandway
