#include "core/readers/syntax/brackets.h"

#include <algorithm>
#include <optional>

#include "absl/strings/match.h"
#include "core/base/status.h"
#include "core/readers/syntax/entities.h"
#include "core/readers/syntax/scanner.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

using Kind = Value::Kind;

absl::Status NeverClosed(Value open, absl::string_view bracket, const Report& report) {
  return report.Error(open.line(), "the '", bracket,
                      "' here is never closed; is the file cut short?");
}

// Text copied from a web page has these between its words.
constexpr absl::string_view kNoBreakSpace = "\u00A0";

bool StartsWithSpace(absl::string_view text) {
  return text.empty() || absl::ascii_isspace(text.front()) || absl::StartsWith(text, kNoBreakSpace);
}

// Passes the characters before the next space or the first of `stops`.
absl::string_view TakeWord(Scanner& in, absl::string_view stops) {
  absl::string_view rest = in.rest();
  while (!StartsWithSpace(rest) && !absl::StrContains(stops, rest.front())) rest.remove_prefix(1);
  return in.Take(in.rest().size() - rest.size());
}

bool IsGmlKey(absl::string_view word) {
  const auto allowed = [](char c) {
    return absl::ascii_isalnum(c) || c == '_' || c == '.' || c == '-' || !absl::ascii_isascii(c);
  };
  return !word.empty() && !absl::ascii_isdigit(word.front()) && std::ranges::all_of(word, allowed);
}

bool IsGmlRecord(absl::string_view key) { return key == "node" || key == "edge"; }

// The length of the string at the start of `text`, after its opening quote. GML has no escapes, so
// a quote that runs into a word opens an inner quotation: "The "Old" Town". That also keeps a
// string that lacks its end from closing at the start of the next one.
std::optional<size_t> GmlStringLength(absl::string_view text) {
  bool inner = false;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '"') continue;
    const absl::string_view after = text.substr(i + 1);
    if (!inner && (StartsWithSpace(after) || after.front() == ']')) return i;
    inner = !inner;
  }
  return std::nullopt;
}

absl::Status ParseGmlValue(absl::string_view key, Scanner& in, Tree& tree, const Report& report) {
  const int line = in.line();
  in.SkipSpace();
  if (in.Consume('[')) {
    const Value parent = tree.innermost();
    if (IsGmlRecord(key) && IsGmlRecord(parent.key())) {
      return report.Error(parent.line(), "this ", parent.key(), " lacks its closing ']'");
    }
    return tree.Open(Kind::kObject, key, "", line, report);
  }
  if (in.Consume('"')) {
    const std::optional<size_t> length = GmlStringLength(in.rest());
    if (!length) return report.Error(line, "the text of ", Quote(key), " lacks its closing quote");
    const absl::string_view quoted = in.Take(*length);
    in.Take(1);
    return tree.Add(Kind::kString, key, DecodeEntities(quoted), line, report);
  }
  const absl::string_view word = TakeWord(in, "[]");
  // A bare word on a later line is the next key.
  if (word.empty() || (in.line() != line && absl::ascii_isalpha(word.front()))) {
    return report.Error(line, Quote(key), " has no value; text with spaces needs quotes");
  }
  return tree.Add(Kind::kString, key, word, line, report);
}

}  // namespace

absl::StatusOr<Tree> ParseGml(absl::string_view text, const Report& report) {
  Scanner in(text);
  Tree tree;
  BANDWAY_RETURN_IF_ERROR(tree.Open(Kind::kObject, "", "", 1, report));
  for (in.SkipSpace(); !in.done(); in.SkipSpace()) {
    if (in.Consume(']')) {
      if (tree.depth() == 1) return report.Error(in.line(), "this ']' closes nothing");
      tree.Close();
      continue;
    }
    const absl::string_view key = TakeWord(in, "[]\"");
    if (!IsGmlKey(key)) {
      return report.Error(in.line(), "expected a GML key, but found ",
                          Quote(key.empty() ? in.TakeUntil("\n") : key));
    }
    BANDWAY_RETURN_IF_ERROR(ParseGmlValue(key, in, tree, report));
  }
  if (tree.depth() > 1) return NeverClosed(tree.innermost(), "[", report);
  tree.Close();
  return tree;
}

absl::StatusOr<Tree> ParseSndlibNative(absl::string_view text, const Report& report) {
  Scanner in(text);
  in.SkipSpace();
  const absl::string_view header = in.Consume('?') ? in.TakeUntil("\n") : "";
  Tree tree;
  BANDWAY_RETURN_IF_ERROR(tree.Open(Kind::kObject, "", header, in.line(), report));
  for (in.SkipSpace(); !in.done(); in.SkipSpace()) {
    const int line = in.line();
    if (in.Consume(')')) {
      if (tree.depth() == 1) return report.Error(line, "this ')' closes nothing");
      tree.Close();
      continue;
    }
    const absl::string_view word = TakeWord(in, "()");
    if (tree.depth() > 1 && !word.empty()) {
      BANDWAY_RETURN_IF_ERROR(tree.Add(Kind::kString, "", word, line, report));
      continue;
    }
    in.SkipSpace();
    if (!in.Consume('(')) {
      return report.Error(line, "expected a section such as 'NODES (', but found ", Quote(word));
    }
    BANDWAY_RETURN_IF_ERROR(tree.Open(Kind::kList, word, "", line, report));
  }
  if (tree.depth() > 1) return NeverClosed(tree.innermost(), "(", report);
  tree.Close();
  return tree;
}

}  // namespace bandway
