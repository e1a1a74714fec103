#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/readers/report.h"
#include "core/readers/syntax/tree.h"

namespace bandway {

// Parses JSON. Repeated keys are kept, and the NaN and Infinity that Python writes become strings.
absl::StatusOr<Tree> ParseJson(absl::string_view text, const Report& report);

// UTF-8 `text` as a JSON string, quotes included.
std::string JsonString(absl::string_view text);

// The shortest JSON number that reads back as finite `number`.
std::string JsonNumber(double number);

}  // namespace bandway
