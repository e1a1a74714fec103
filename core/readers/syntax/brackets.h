// The two formats that are words in nested brackets.
#pragma once

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/readers/report.h"
#include "core/readers/syntax/tree.h"

namespace bandway {

// GML: `key value` pairs, where a value is a word, a "string" or `[ more pairs ]`. The root is an
// object. Entities in strings are decoded.
absl::StatusOr<Tree> ParseGml(absl::string_view text, const Report& report);

// SNDlib's native format: words and `( lists )`. The root is an object of sections, such as the
// list of `NODES ( ... )` under the key "NODES". Its text is the first line, after the "?".
absl::StatusOr<Tree> ParseSndlibNative(absl::string_view text, const Report& report);

}  // namespace bandway
