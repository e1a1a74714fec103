#include "core/readers/syntax/units.h"

#include <string>
#include <utility>

#include "absl/strings/strip.h"
#include "core/readers/syntax/words.h"

namespace bandway {
namespace {

// A word comes before those that it starts or ends with.
constexpr absl::string_view kWordsForUnit[] = {"unitofmeasure", "unitof", "units", "unit", "uom"};

}  // namespace

Quantity SplitUnit(absl::string_view text) {
  size_t end = text.find_last_of("0123456789");
  if (end == absl::string_view::npos) return {text};
  end += text.substr(end + 1, 1) == "." ? 2 : 1;
  return {Trim(text.substr(0, end)), Trim(text.substr(end))};
}

std::optional<double> KilometresIn(absl::string_view unit) {
  constexpr double kMile = 1.609344;
  constexpr double kFoot = 0.0003048;
  constexpr std::pair<absl::string_view, double> kUnits[] = {
      {"km", 1},         {"kms", 1},           {"kilometre", 1},
      {"kilometres", 1}, {"kilometer", 1},     {"kilometers", 1},
      {"m", 0.001},      {"metre", 0.001},     {"metres", 0.001},
      {"meter", 0.001},  {"meters", 0.001},    {"mi", kMile},
      {"mile", kMile},   {"miles", kMile},     {"ft", kFoot},
      {"feet", kFoot},   {"kft", 1000 * kFoot}};
  const std::string key = CanonicalKey(unit);
  for (const auto& [name, kilometres] : kUnits) {
    if (key == name) return kilometres;
  }
  return std::nullopt;
}

std::optional<double> GigabitsIn(absl::string_view unit) {
  constexpr std::pair<absl::string_view, double> kPrefixes[] = {
      {"k", 1e-6}, {"m", 1e-3}, {"g", 1}, {"gig", 1}, {"t", 1e3}};
  constexpr absl::string_view kEnds[] = {"", "b", "bs", "bps", "bit", "bits", "bitps", "e", "be"};
  const std::string key = CanonicalKey(unit);
  if (key == "bps" || key == "bits") return 1e-9;
  for (const auto& [prefix, gigabits] : kPrefixes) {
    absl::string_view rest = key;
    if (absl::ConsumePrefix(&rest, prefix) && IsOneOf(rest, kEnds)) return gigabits;
  }
  return std::nullopt;
}

absl::string_view LastWord(absl::string_view name) {
  name = name.substr(0, name.find_last_not_of(" )].") + 1);
  return Trim(name.substr(name.find_last_of(" ([_-,") + 1));
}

bool NamesAnyUnit(absl::string_view key) { return IsOneOf(key, kWordsForUnit); }

std::optional<absl::string_view> MeasuredBy(absl::string_view key) {
  for (const absl::string_view word : kWordsForUnit) {
    if (absl::ConsumeSuffix(&key, word) || absl::ConsumePrefix(&key, word)) return key;
  }
  return std::nullopt;
}

}  // namespace bandway
