// Networks as tables, with one link to a row.
#pragma once

#include "absl/status/statusor.h"
#include "core/readers/columns.h"
#include "core/readers/networks/draft.h"
#include "core/readers/report.h"
#include "core/readers/syntax/table.h"

namespace bandway {

// Reads a list with a header, or rows of "A B" or "A B LENGTH" that may follow the numbers of nodes
// and links. Nodes come in the order of their first links, or in rising order if all are numbers.
absl::StatusOr<Draft> ReadLinkList(Table table, const ColumnNames& columns, Report& report);

}  // namespace bandway
