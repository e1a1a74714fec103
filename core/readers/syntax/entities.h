#pragma once

#include <string>

#include "absl/strings/string_view.h"

namespace bandway {

// Replaces "&#233;", "&#xE9;", XML's five entities and HTML's names for Latin-1 characters, such as
// "&eacute;". Any other "&" stays as it is, so the result is never longer than `text`.
std::string DecodeEntities(absl::string_view text);

}  // namespace bandway
