// Tells a matrix of links from a list of them, by the first rows of a table.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "core/readers/columns.h"
#include "core/readers/syntax/table.h"

namespace bandway {

struct MatrixShape {
  Table body;  // At the first row of numbers.
  size_t size = 0;
  bool has_row_names = false;
  std::vector<std::string> header;  // The ids above the columns, if there are any.
  std::string corner;
  std::vector<Row> titles;
  std::optional<int> declared;  // The number of nodes, if it stands above.
};

// Nothing if `table` is no matrix, or if the user names the column of a link's source. Node names
// may stand above it, beside it, both or neither. Further rows are not checked, so that a slip in
// them is reported as one in a matrix.
std::optional<MatrixShape> FindMatrixShape(Table table, const ColumnNames& columns);

// Such as "0", "-1", "-", "inf" or nothing.
bool MeansNoLink(absl::string_view cell);
// "True", which stands for 1.
bool MarksLink(absl::string_view cell);

}  // namespace bandway
