// What the subcommands print, and the files that long jobs write when they end.
#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace bandway {

// Text or JSON to standard output, and a warning to standard error. Names in them come from other
// people, so what a terminal would act on is escaped.
void Print(absl::string_view text);
void Warn(absl::string_view warning);
// For a format that has no such escapes, as CSV: only a terminal gets them.
void PrintData(absl::string_view text);

// Finds out now, and not after an hour's work, whether `outputs` can be written without replacing
// each other or `inputs`. Empty names are skipped.
absl::Status CheckOutputs(const std::vector<std::string>& inputs,
                          const std::vector<std::string>& outputs);

// Writes a file, and says so on standard error.
absl::Status Save(const std::string& file, absl::string_view content);

}  // namespace bandway
