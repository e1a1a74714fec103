#include "core/readers/networks/lengths.h"

#include <algorithm>
#include <string>

#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/readers/syntax/units.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// If `key` names a length, the unit at its end, which may be empty.
std::optional<absl::string_view> UnitOfLengthKey(absl::string_view key) {
  for (const absl::string_view kind : {"link", "fibre", "fiber", "span", "route", "cable"}) {
    absl::ConsumePrefix(&key, kind);
  }
  const bool named = absl::ConsumePrefix(&key, "length") || absl::ConsumePrefix(&key, "len") ||
                     absl::ConsumePrefix(&key, "distance") || absl::ConsumePrefix(&key, "dist");
  if (named && key.empty()) return key;
  if (named) absl::ConsumePrefix(&key, "in");
  // Alone, these are as likely to mean something else.
  constexpr absl::string_view kVague[] = {"m", "ft", "meter", "metre", "mile"};
  if (!KilometresIn(key) || (!named && IsOneOf(key, kVague))) return std::nullopt;
  return key;
}

}  // namespace

bool NamesLength(absl::string_view key) { return UnitOfLengthKey(key).has_value(); }

bool NamesLengthUnit(absl::string_view key) { return NamesLength(MeasuredBy(key).value_or("")); }

std::optional<double> UnitInName(absl::string_view name) {
  const std::string key = CanonicalKey(name);
  return KilometresIn(UnitOfLengthKey(key).value_or(LastWord(name)));
}

std::optional<UnitWord> UnitInTitle(absl::string_view title) {
  for (const absl::string_view word :
       absl::StrSplit(title, absl::ByAnyChar(" ()[]_/,"), absl::SkipEmpty())) {
    if (word == "M" || word == "MI") continue;  // A matrix, and Michigan.
    if (const std::optional<double> scale = KilometresIn(word))
      return UnitWord{std::string(word), *scale};
  }
  return std::nullopt;
}

absl::StatusOr<std::optional<double>> ReadLengthUnit(absl::string_view unit, int line,
                                                     const Report& report) {
  const std::optional<double> kilometres = KilometresIn(unit);
  if (kilometres || MeansMissing(unit)) return kilometres;
  return report.Error(line, Quote(unit), " is no unit of length; those are km, m, mi and ft");
}

std::optional<double> TakeGivenUnit(ColumnNames& columns) {
  const auto entry = std::ranges::find(columns, Field::kUnit, &ColumnName::field);
  if (entry == columns.end()) return std::nullopt;
  const std::optional<double> kilometres = KilometresIn(entry->name);
  if (kilometres) columns.erase(entry);
  return kilometres;
}

absl::Status UnitDoesNotApply(const Report& report) {
  return report.Error(
      0, "--columns unit does not apply: the file has no lengths, or states their unit");
}

double OrKilometres(std::optional<double> unit, Report& report) {
  if (!unit) report.Assume("the file's lengths are in kilometres");
  return unit.value_or(1);
}

}  // namespace bandway
