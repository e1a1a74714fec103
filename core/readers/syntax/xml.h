#pragma once

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/readers/report.h"
#include "core/readers/syntax/tree.h"

namespace bandway {

// Parses XML. An element becomes an object: its key is its name without any namespace prefix, its
// text is the text directly inside it, and its attributes are children with keys such as "@id".
// Nothing is fetched or expanded: a file that declares entities is refused.
absl::StatusOr<Tree> ParseXml(absl::string_view text, const Report& report);

}  // namespace bandway
