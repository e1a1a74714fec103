// The small pieces of text that every format has: numbers, ids and the names of fields.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "absl/strings/string_view.h"

namespace bandway {

// `text` without spaces at its ends, no-break and zero-width ones included.
absl::string_view Trim(absl::string_view text);

// A finite decimal number with a point, such as "-3", "+2.5" or "1e3".
std::optional<double> ParseNumber(absl::string_view text);

// The same, if it is whole and fits an int: "3.0" is 3.
std::optional<int> ParseInteger(absl::string_view text);

// Whether `text` stands for a missing value: nothing, "-", "?", "N/A", "NaN", "None" or "null".
bool MeansMissing(absl::string_view text);

// Whether `text` heads a row or a column of sums: "Total", "Sum" or "Gesamt".
bool NamesTotal(absl::string_view text);

// Yes or no as people write them, in a few languages: "Y", "TRUE", "1", "x", "nein".
std::optional<bool> ParseYesOrNo(absl::string_view text);

// `cell` without the apostrophe that keeps a spreadsheet from running it as a formula.
absl::string_view Unguarded(absl::string_view cell);

// An id as it is compared: trimmed and composed, and "3" for the "3.0" of a spreadsheet.
std::string CanonicalId(absl::string_view text);

// The name of a field or column as it is compared: "Length (km)" gives "lengthkm".
std::string CanonicalKey(absl::string_view text);

// Spellings of one key, as CanonicalKey gives them.
using Synonyms = std::span<const absl::string_view>;
bool IsOneOf(absl::string_view key, Synonyms synonyms);

}  // namespace bandway
