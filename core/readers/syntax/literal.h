// Values as programs print them into a cell: ['a', 'b'], ["a"], (1, 2), {a,b}, [1 2] or {'km': 5}.
#pragma once

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/readers/report.h"
#include "core/readers/syntax/tree.h"

namespace bandway {

// Parses the notations of Python, NumPy, R and JSON. The root is a list of the values in `text`,
// which are all on `line`. What is in quotes is a kString, and any other scalar is a kNumber.
absl::StatusOr<Tree> ParseLiteral(absl::string_view text, int line, const Report& report);

}  // namespace bandway
