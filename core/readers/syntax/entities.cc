#include "core/readers/syntax/entities.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "absl/strings/strip.h"

namespace bandway {
namespace {

constexpr size_t kLongestEntity = 10;  // "&#x10FFFF;"
constexpr std::pair<absl::string_view, char> kXmlNames[] = {
    {"amp", '&'}, {"lt", '<'}, {"gt", '>'}, {"quot", '"'}, {"apos", '\''}};
constexpr int kFirstLatin1 = 0xA0;
constexpr absl::string_view kLatin1Names[] = {
    "nbsp",   "iexcl",  "cent",   "pound",  "curren", "yen",    "brvbar", "sect",   "uml",
    "copy",   "ordf",   "laquo",  "not",    "shy",    "reg",    "macr",   "deg",    "plusmn",
    "sup2",   "sup3",   "acute",  "micro",  "para",   "middot", "cedil",  "sup1",   "ordm",
    "raquo",  "frac14", "frac12", "frac34", "iquest", "Agrave", "Aacute", "Acirc",  "Atilde",
    "Auml",   "Aring",  "AElig",  "Ccedil", "Egrave", "Eacute", "Ecirc",  "Euml",   "Igrave",
    "Iacute", "Icirc",  "Iuml",   "ETH",    "Ntilde", "Ograve", "Oacute", "Ocirc",  "Otilde",
    "Ouml",   "times",  "Oslash", "Ugrave", "Uacute", "Ucirc",  "Uuml",   "Yacute", "THORN",
    "szlig",  "agrave", "aacute", "acirc",  "atilde", "auml",   "aring",  "aelig",  "ccedil",
    "egrave", "eacute", "ecirc",  "euml",   "igrave", "iacute", "icirc",  "iuml",   "eth",
    "ntilde", "ograve", "oacute", "ocirc",  "otilde", "ouml",   "divide", "oslash", "ugrave",
    "uacute", "ucirc",  "uuml",   "yacute", "thorn",  "yuml"};

// The character that "&name;" stands for, or 0.
int CodePoint(absl::string_view name) {
  if (absl::ConsumePrefix(&name, "#")) {
    const int base = absl::ConsumePrefix(&name, "x") || absl::ConsumePrefix(&name, "X") ? 16 : 10;
    int number = 0;
    const bool whole = std::from_chars(name.begin(), name.end(), number, base).ptr == name.end();
    return whole && number > 0 && utf8proc_codepoint_valid(number) ? number : 0;
  }
  for (const auto& [xml_name, character] : kXmlNames) {
    if (name == xml_name) return character;
  }
  const auto* found = std::ranges::find(kLatin1Names, name);
  return found == std::end(kLatin1Names) ? 0
                                         : kFirstLatin1 + static_cast<int>(found - kLatin1Names);
}

}  // namespace

std::string DecodeEntities(absl::string_view text) {
  std::string decoded;
  for (size_t i = 0; i < text.size(); ++i) {
    const size_t length =
        text[i] == '&' ? text.substr(i, kLongestEntity).find(';') : absl::string_view::npos;
    const int character =
        length == absl::string_view::npos ? 0 : CodePoint(text.substr(i + 1, length - 1));
    if (character == 0) {
      decoded += text[i];
      continue;
    }
    std::array<utf8proc_uint8_t, 4> bytes;
    decoded.append(bytes.data(), bytes.data() + utf8proc_encode_char(character, bytes.data()));
    i += length;
  }
  return decoded;
}

}  // namespace bandway
