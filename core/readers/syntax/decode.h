#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "core/readers/report.h"

namespace bandway {

// The text in a file's `bytes`, as every parser takes it: UTF-8 without a byte-order mark or a NUL,
// and with "\n" for each line end.
//
// UTF-8, UTF-16 and UTF-32 are recognised, and an XML declaration is believed. Anything else is a
// guess at a code page, which is reported as a warning. Known binary formats are refused.
absl::StatusOr<std::string> DecodeText(std::string bytes, Report& report);

}  // namespace bandway
