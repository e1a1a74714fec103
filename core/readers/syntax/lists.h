// The items of a list, however a cell or an attribute spells it.
#pragma once

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/readers/report.h"
#include "core/readers/syntax/tree.h"

namespace bandway {

// GML has no lists. NetworkX repeats the key, and puts this before a list of one.
inline constexpr absl::string_view kNetworkxListMarker = "_networkx_list_start";

// The characters that part items wherever they are not in quotes. A space may be part of an item.
inline constexpr absl::string_view kItemSeparators = ",;|\n";

// Takes a trimmed item, which is never a missing value. `is_quoted` tells that the list's own
// syntax marked its ends.
using ItemVisitor = absl::FunctionRef<absl::Status(absl::string_view item, bool is_quoted)>;

// From "a; b", or from whatever ParseLiteral reads. A list that breaks off is an error.
absl::Status ForEachItem(absl::string_view text, int line, const Report& report, ItemVisitor visit);

// From such a text, or from a list of them. An object stands for its id, name or value, and is an
// error if it has none.
absl::Status ForEachItem(Value value, const Report& report, ItemVisitor visit);

// Whether `value` holds other values. The attributes of an XML element do not count.
bool IsNested(Value value);

}  // namespace bandway
