#pragma once

#include "absl/strings/string_view.h"

namespace bandway {

enum class Syntax { kJson, kXml, kGml, kSndlibNative, kTable };

// Tells them apart by the start of decoded `text`. Whatever is nothing else is a table.
Syntax DetectSyntax(absl::string_view text);

}  // namespace bandway
