#include "core/text/unicode.h"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/text/printable.h"

namespace bandway {
namespace {

constexpr int32_t kNotUtf8 = -1;
constexpr size_t kMaxQuotedBytes = 300;

const utf8proc_uint8_t* Bytes(absl::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

// Removes the first character of non-empty `text`, or one byte that starts none, and returns it.
int32_t TakeCharacter(absl::string_view& text) {
  int32_t character = kNotUtf8;
  const utf8proc_ssize_t length = utf8proc_iterate(Bytes(text), text.size(), &character);
  text.remove_prefix(length > 0 ? length : 1);
  return length > 0 ? character : kNotUtf8;
}

bool IsControl(int32_t character) {
  const utf8proc_category_t category = utf8proc_category(character);
  return category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_ZL ||
         category == UTF8PROC_CATEGORY_ZP;
}

// Unicode's Bidi_Control: invisible, and they reorder what is around them. Names may hold them.
bool IsBidiControl(int32_t character) {
  return character == 0x061C || character == 0x200E || character == 0x200F ||
         (character >= 0x202A && character <= 0x202E) ||
         (character >= 0x2066 && character <= 0x2069);
}

// Moves the first character of non-empty `text` to `out`, escaped if it is not printable.
void MovePrintable(absl::string_view& text, std::string& out) {
  const char* start = text.data();
  const int32_t character = TakeCharacter(text);
  if (character == kNotUtf8) {
    absl::StrAppendFormat(&out, "\\x%02x", static_cast<unsigned char>(*start));
  } else if (IsControl(character) || IsBidiControl(character)) {
    absl::StrAppendFormat(&out, "\\u%04x", character);
  } else {
    out.append(start, text.data());
  }
}

// Whether a letter has more marks than Unicode's stream-safe format allows, which no language
// needs.
bool PilesUpMarks(absl::string_view text) {
  constexpr int kMaxMarks = 30;
  for (int marks = 0; !text.empty();) {
    const utf8proc_category_t category = utf8proc_category(TakeCharacter(text));
    marks = category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_MC ? marks + 1 : 0;
    if (marks > kMaxMarks) return true;
  }
  return false;
}

std::string Map(absl::string_view text, int options) {
  if (PilesUpMarks(text)) return std::string(text);  // utf8proc sorts them in quadratic time.
  utf8proc_uint8_t* mapped = nullptr;
  const utf8proc_ssize_t length =
      utf8proc_map(Bytes(text), text.size(), &mapped, static_cast<utf8proc_option_t>(options));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(mapped, &std::free);
  if (length < 0) return std::string(text);
  return {reinterpret_cast<const char*>(mapped), static_cast<size_t>(length)};
}

}  // namespace

bool IsUtf8(absl::string_view text) {
  while (!text.empty()) {
    if (TakeCharacter(text) == kNotUtf8) return false;
  }
  return true;
}

bool HasControlCharacter(absl::string_view text) {
  while (!text.empty()) {
    const int32_t character = TakeCharacter(text);
    if (character != kNotUtf8 && IsControl(character)) return true;
  }
  return false;
}

std::string Compose(absl::string_view text) {
  if (std::all_of(text.begin(), text.end(), absl::ascii_isascii)) return std::string(text);
  return Map(text, UTF8PROC_STABLE | UTF8PROC_COMPOSE);
}

std::u32string Fold(absl::string_view text) {
  const std::string folded =
      Map(text, UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_STRIPMARK);
  std::u32string letters;
  for (absl::string_view rest = folded; !rest.empty();) letters.push_back(TakeCharacter(rest));
  return letters;
}

std::string Printable(absl::string_view text) {
  if (std::all_of(text.begin(), text.end(), absl::ascii_isprint)) return std::string(text);
  std::string printable;
  while (!text.empty()) MovePrintable(text, printable);
  return printable;
}

std::string PrintableLines(absl::string_view text) {
  return absl::StrJoin(absl::StrSplit(text, '\n'), "\n",
                       [](std::string* out, absl::string_view line) { *out += Printable(line); });
}

std::string Quote(absl::string_view text) {
  std::string quoted = "\"";
  while (!text.empty() && quoted.size() <= kMaxQuotedBytes) {
    if (text.front() == '"' || text.front() == '\\') quoted += '\\';
    MovePrintable(text, quoted);
  }
  return quoted + (text.empty() ? "\"" : "...\"");
}

}  // namespace bandway
