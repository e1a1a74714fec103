#include "core/readers/syntax/detect.h"

#include "absl/strings/match.h"
#include "core/readers/syntax/scanner.h"
#include "core/readers/syntax/unread_formats.h"
#include "core/readers/syntax/words.h"

namespace bandway {
namespace {

// GML may have a few pairs, such as `Creator "igraph"`, before `graph [`.
bool IsGml(Scanner in) {
  constexpr int kMaxWords = 40;
  for (int i = 0; i < kMaxWords && !in.done(); ++i) {
    const bool quoted = in.Consume('"');
    const absl::string_view word = in.TakeUntil(quoted ? "\"" : " \t\n[");
    if (quoted) in.Take(1);
    in.SkipSpace();
    if (in.next() == '[') return absl::EqualsIgnoreCase(Trim(word), "graph");
  }
  return false;
}

bool IsSndlibNative(Scanner in) {
  if (absl::StartsWithIgnoreCase(in.rest(), "?SNDlib")) return true;
  constexpr absl::string_view kSections[] = {"META", "NODES", "LINKS", "DEMANDS"};
  if (!IsOneOf(in.TakeUntil(" \t\n("), kSections)) return false;
  return Trim(in.TakeUntil("\n")) == "(";  // And not a title such as "DEMANDS (2025)".
}

bool IsJson(Scanner in) {
  if (in.next() == '{') return true;
  if (absl::StartsWith(in.rest(), "//") || absl::StartsWith(in.rest(), "/*")) {
    return absl::StrContains(in.rest(), "\":");  // To be refused for its comment.
  }
  if (!in.Consume('[')) return false;
  in.SkipSpace();
  return !absl::ascii_isalpha(in.next());  // And not a title such as "[Draft] links".
}

}  // namespace

Syntax DetectSyntax(absl::string_view text) {
  Scanner in(text);
  in.SkipSpace();
  if (IsJson(in)) return Syntax::kJson;
  if (in.next() == '<') return Syntax::kXml;
  if (IsSndlibNative(in)) return Syntax::kSndlibNative;
  return IsGml(in) ? Syntax::kGml : Syntax::kTable;
}

absl::StatusOr<Syntax> DetectReadSyntax(absl::string_view text, const Report& report) {
  const Syntax syntax = DetectSyntax(text);
  if (syntax != Syntax::kTable && syntax != Syntax::kGml) return syntax;
  if (const auto unread = FindUnreadText(text)) return unread->Refuse(report);
  return syntax;
}

}  // namespace bandway
