// Users' text: names, labels and whatever else comes back in a message.
#pragma once

#include <string>

#include "absl/strings/string_view.h"

namespace bandway {

bool IsUtf8(absl::string_view text);

// Whether UTF-8 `text` holds a control character, such as a newline or an escape.
bool HasControlCharacter(absl::string_view text);

// `text` with its accents composed (NFC), the form in which names are kept and compared.
// Text that is not UTF-8 comes back unchanged.
std::string Compose(absl::string_view text);

// The letters of `text` without case and accents, for finding near names: "Zürich" gives "zurich".
std::u32string Fold(absl::string_view text);

// `text` in double quotes, fit for one line of a message or log. Quotes, backslashes, control
// characters and bytes that are not UTF-8 are escaped, and text past 300 bytes is cut to "...".
std::string Quote(absl::string_view text);

}  // namespace bandway
