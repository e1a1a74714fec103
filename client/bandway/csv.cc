#include "client/bandway/csv.h"

#include <nlohmann/json.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"

namespace bandway {
namespace {

using Json = nlohmann::ordered_json;

// A spreadsheet runs text that starts like a formula, even in quotes, unless an apostrophe leads
// it. Text is always quoted, since some spreadsheets also split at a semicolon.
std::string CsvField(const Json& value) {
  if (!value.is_string()) return value.is_null() ? "" : value.dump();
  const auto& text = value.get_ref<const std::string&>();
  const absl::string_view start = absl::StripLeadingAsciiWhitespace(text);
  const bool formula = !start.empty() && absl::StrContains("=+-@", start.front());
  return absl::StrCat(formula ? "\"'" : "\"", absl::StrReplaceAll(text, {{"\"", "\"\""}}), "\"");
}

}  // namespace

std::string Csv(const Json& rows, const std::vector<std::string>& columns) {
  if (rows.empty()) return absl::StrJoin(columns, ",") + '\n';
  std::string csv;
  for (const Json& row : rows) {
    const Json flat = row.flatten();
    std::vector<std::string> keys;
    std::vector<std::string> fields;
    for (const auto& [path, value] : flat.items()) {
      if (csv.empty()) keys.push_back(absl::StrReplaceAll(path.substr(1), {{"/", "_"}}));
      fields.push_back(CsvField(value));
    }
    if (csv.empty()) csv = absl::StrJoin(keys, ",") + '\n';
    absl::StrAppend(&csv, absl::StrJoin(fields, ","), "\n");
  }
  return csv;
}

}  // namespace bandway
