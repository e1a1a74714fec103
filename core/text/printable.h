// Other people's text on its way to a terminal or a log, which must show it and not act on it.
#pragma once

#include <string>

#include "absl/strings/string_view.h"

namespace bandway {

// `text` on one line. Control characters, line separators and the bidirectional controls are
// escaped as in JSON, and bytes that are not UTF-8 as in C. Quote() escapes the same.
std::string Printable(absl::string_view text);

// The same for each line. A JSON document keeps its meaning.
std::string PrintableLines(absl::string_view text);

}  // namespace bandway
