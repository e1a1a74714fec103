#pragma once

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/readers/report.h"

namespace bandway {

enum class Syntax { kJson, kXml, kGml, kSndlibNative, kTable };

// Tells them apart by the start of decoded `text`. Whatever is nothing else is a table.
Syntax DetectSyntax(absl::string_view text);

// The same, but a known format that only resembles one of these is refused by its name.
absl::StatusOr<Syntax> DetectReadSyntax(absl::string_view text, const Report& report);

}  // namespace bandway
