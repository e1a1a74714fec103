#include "core/readers/syntax/words.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "core/text/unicode.h"

namespace bandway {

absl::string_view Trim(absl::string_view text) {
  constexpr absl::string_view kWideSpaces[] = {"\u00A0", "\u2009", "\u200B", "\u202F", "\u3000"};
  for (size_t before = 0; before != text.size();) {
    text = absl::StripAsciiWhitespace(text);
    before = text.size();
    if (text.empty() || absl::ascii_isascii(text.front() | text.back())) break;
    for (const absl::string_view space : kWideSpaces) {
      text = absl::StripSuffix(absl::StripPrefix(text, space), space);
    }
  }
  return text;
}

std::optional<double> ParseNumber(absl::string_view text) {
  text = Trim(text);
  if (absl::ConsumePrefix(&text, "+") && absl::StartsWith(text, "-")) return std::nullopt;
  double number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc() || end != text.end() || !std::isfinite(number)) return std::nullopt;
  return number == 0 ? 0 : number;  // Never -0.
}

std::optional<int> ParseInteger(absl::string_view text) {
  const std::optional<double> number = ParseNumber(text);
  if (!number || *number != std::floor(*number)) return std::nullopt;
  if (std::abs(*number) > std::numeric_limits<int>::max()) return std::nullopt;
  return static_cast<int>(*number);
}

bool MeansMissing(absl::string_view text) {
  constexpr absl::string_view kWords[] = {"", "-", "?", "n/a", "#n/a", "nan", "none", "null"};
  text = Trim(text);
  return std::ranges::any_of(
      kWords, [&](absl::string_view word) { return absl::EqualsIgnoreCase(text, word); });
}

bool NamesTotal(absl::string_view text) {
  constexpr absl::string_view kWords[] = {"sum",   "sums", "all",  "gesamt", "summe",
                                          "somme", "suma", "soma", "\u03A3", "\u2211"};
  const std::string key = CanonicalKey(text);
  return IsOneOf(key, kWords) || key.starts_with("total") || key.ends_with("total") ||
         key.ends_with("totals");
}

std::optional<bool> ParseYesOrNo(absl::string_view text) {
  constexpr absl::string_view kYes[] = {
      "yes", "y",   "true", "t",    "x",    "on",        "ja",         "oui", "si", "sí",
      "sì",  "sim", "wahr", "vrai", "vero", "verdadero", "verdadeiro", "✓",   "✔"};
  constexpr absl::string_view kNo[] = {"no",  "n",   "false", "f",      "off",  "nein", "nee",
                                       "non", "nao", "não",   "falsch", "faux", "falso"};
  if (const std::optional<int> number = ParseInteger(text); number == 0 || number == 1) {
    return number == 1;
  }
  const std::string key = CanonicalKey(text);
  if (IsOneOf(key, kYes)) return true;
  return IsOneOf(key, kNo) ? std::optional(false) : std::nullopt;
}

absl::string_view Unguarded(absl::string_view cell) {
  const bool is_guarded = cell.size() > 1 && cell[0] == '\'' && absl::StrContains("=+-@", cell[1]);
  return cell.substr(is_guarded ? 1 : 0);
}

std::string CanonicalId(absl::string_view text) {
  text = Trim(text);
  const size_t mark = text.find_first_not_of("0123456789");
  const bool whole = mark > 0 && mark != absl::string_view::npos && mark + 1 < text.size() &&
                     (text[mark] == '.' || text[mark] == ',') &&
                     text.find_first_not_of('0', mark + 1) == absl::string_view::npos;
  return whole ? std::string(text.substr(0, mark)) : Compose(text);
}

std::string CanonicalKey(absl::string_view text) {
  std::string key;
  for (const char c : Trim(text)) {
    if (absl::ascii_isalnum(c) || !absl::ascii_isascii(c)) key += absl::ascii_tolower(c);
  }
  return absl::StrContains(key, '\xA0') ? absl::StrReplaceAll(key, {{"\u00A0", ""}}) : key;
}

bool IsOneOf(absl::string_view key, Synonyms synonyms) {
  return std::ranges::find(synonyms, key) != synonyms.end();
}

}  // namespace bandway
