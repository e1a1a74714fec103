#include "core/readers/syntax/literal.h"

#include <utf8proc.h>

#include <charconv>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "core/readers/syntax/scanner.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// Passes a number of so many hexadecimal `digits`, if it is next.
std::optional<int> TakeHexadecimal(Scanner& in, size_t digits) {
  const absl::string_view text = in.rest().substr(0, digits);
  uint16_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number, 16);
  if (error != std::errc() || std::cmp_not_equal(end - text.begin(), digits)) return std::nullopt;
  in.Take(digits);
  return number;
}

// Passes what follows a backslash, and gives the character that it stands for.
std::string TakeEscape(Scanner& in) {
  const absl::string_view letter = in.Take(1);
  if (letter == "n" || letter == "r") return "\n";
  if (letter == "t") return " ";
  std::optional<int> code;
  if (letter == "u" || letter == "x") code = TakeHexadecimal(in, letter == "u" ? 4 : 2);
  if (!code) return std::string(letter);
  if (*code >> 10 == 0xD800 >> 10 && absl::StartsWith(in.rest(), "\\u")) {
    in.Take(2);
    code = 0x10000 + ((*code & 0x3FF) << 10) + (TakeHexadecimal(in, 4).value_or(0) & 0x3FF);
  }
  utf8proc_uint8_t bytes[4];
  return {bytes, bytes + utf8proc_encode_char(*code, bytes)};
}

// Passes the quote that is next, if one is, and gives the one that closes it.
std::optional<absl::string_view> TakeOpeningQuote(Scanner& in) {
  constexpr std::pair<absl::string_view, absl::string_view> kQuotes[] = {
      {"'", "'"},    {"\"", "\""},         {"u'", "'"},
      {"u\"", "\""}, {"\u2018", "\u2019"}, {"\u201C", "\u201D"}};
  for (const auto& [opening, closing] : kQuotes) {
    if (!absl::StartsWith(in.rest(), opening)) continue;
    in.Take(opening.size());
    return closing;
  }
  return std::nullopt;
}

// Passes the bracket that is next, with any name of a type before it, and gives its partner.
std::optional<char> TakeOpeningBracket(Scanner& in) {
  constexpr absl::string_view kTypes[] = {"",         "set",      "frozenset",  "list",
                                          "tuple",    "array",    "c",          "np.array",
                                          "np.int32", "np.int64", "np.float64", "np.str_"};
  if (in.Consume('[')) return ']';
  if (in.Consume('{')) return '}';
  const size_t length = in.rest().substr(0, 12).find('(');
  if (length == absl::string_view::npos || !IsOneOf(in.rest().substr(0, length), kTypes)) {
    return std::nullopt;
  }
  in.Take(length + 1);
  return ')';
}

class LiteralParser {
 public:
  LiteralParser(absl::string_view text, int line, const Report& report)
      : in_(text), line_(line), report_(report) {}

  absl::StatusOr<Tree> Parse() && {
    BANDWAY_RETURN_IF_ERROR(ParseMembers(Value::Kind::kList, "", '\0'));
    return std::move(tree_);
  }

 private:
  absl::Status ParseMembers(Value::Kind kind, absl::string_view key, char closer) {
    BANDWAY_RETURN_IF_ERROR(tree_.Open(kind, key, "", line_, report_));
    for (Skip(",;|\n \t"); in_.next() != closer; Skip(",;|\n \t")) {
      if (in_.done()) return Unexpected();
      const std::optional<std::string> name = kind == Value::Kind::kObject ? TakeKey(in_) : "";
      if (!name) return Unexpected();
      BANDWAY_RETURN_IF_ERROR(ParseValue(*name));
    }
    in_.Take(1);
    tree_.Close();
    return absl::OkStatus();
  }

  absl::Status ParseValue(absl::string_view key) {
    Skip(" \t");
    if (const std::optional<char> closer = TakeOpeningBracket(in_)) {
      Scanner ahead = in_;
      const bool has_keys = closer == '}' && (in_.next() == '}' || TakeKey(ahead));
      BANDWAY_RETURN_IF_ERROR(
          ParseMembers(has_keys ? Value::Kind::kObject : Value::Kind::kList, key, *closer));
      return CheckEnded();
    }
    if (const std::optional<absl::string_view> quote = TakeOpeningQuote(in_)) {
      const std::optional<std::string> text = TakeQuoted(in_, *quote);
      if (!text) return Unexpected();
      BANDWAY_RETURN_IF_ERROR(tree_.Add(Value::Kind::kString, key, *text, line_, report_));
      return CheckEnded();
    }
    const absl::string_view word = TakeBare();
    if (word.empty()) return Unexpected();
    if (absl::StartsWith(word, "dtype=")) return absl::OkStatus();
    return tree_.Add(Value::Kind::kNumber, key, Trim(word), line_, report_);
  }

  // A word after a bracket or quote shows that those were part of a name: "[old] duct".
  absl::Status CheckEnded() {
    Skip(" \t");
    return in_.done() || absl::StrContains(",;|\n)]}'\"[(", in_.next()) ? absl::OkStatus()
                                                                        : Unexpected();
  }

  static std::optional<std::string> TakeQuoted(Scanner& in, absl::string_view quote) {
    std::string text;
    while (!absl::StartsWith(in.rest(), quote)) {
      if (in.done()) return std::nullopt;
      absl::StrAppend(&text, in.Consume('\\') ? TakeEscape(in) : in.Take(1));
    }
    in.Take(quote.size());
    return text;
  }

  // Passes a key and its colon.
  static std::optional<std::string> TakeKey(Scanner& in) {
    while (absl::ascii_isspace(in.next())) in.Take(1);
    const std::optional<absl::string_view> quote = TakeOpeningQuote(in);
    std::optional<std::string> key =
        quote ? TakeQuoted(in, *quote) : std::string(Trim(in.TakeUntil(":,;|{}[]'\"")));
    while (absl::ascii_isspace(in.next())) in.Take(1);
    return in.Consume(':') ? key : std::nullopt;
  }

  // It may hold brackets of its own: "duct (north)".
  absl::string_view TakeBare() {
    size_t length = 0;
    for (int depth = 0; length < in_.rest().size(); ++length) {
      const char next = in_.rest()[length];
      if (depth == 0 && absl::StrContains(",;|\n)]}", next)) break;
      depth += absl::StrContains("([{", next) - absl::StrContains(")]}", next);
    }
    return in_.Take(length);
  }

  void Skip(absl::string_view characters) {
    while (absl::StrContains(characters, in_.next())) in_.Take(1);
  }

  absl::Status Unexpected() const {
    if (in_.done()) return report_.Error(line_, "a bracket or quote is never closed");
    return report_.Error(line_, "cannot read a list or dictionary from ", Quote(in_.rest()), " on");
  }

  Scanner in_;
  int line_;
  const Report& report_;
  Tree tree_;
};

}  // namespace

absl::StatusOr<Tree> ParseLiteral(absl::string_view text, int line, const Report& report) {
  const std::string spaced = absl::StrReplaceAll(text, {{"\u00A0", " "}});
  return LiteralParser(spaced, line, report).Parse();
}

}  // namespace bandway
