#include "core/readers/syntax/lists.h"

#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"
#include "core/readers/syntax/literal.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

absl::Status VisitItem(absl::string_view item, bool is_quoted, ItemVisitor visit) {
  item = Trim(item);
  if (MeansMissing(item) || item == kNetworkxListMarker) return absl::OkStatus();
  return visit(item, is_quoted);
}

// The CanonicalKey of the members that stand for `object`. Empty if there are none.
std::string KeyOfItems(Value object) {
  for (const absl::string_view end : {"srlg", "srlgs", "id", "name", "value", "values", "item"}) {
    for (const Value member : object) {
      std::string key = CanonicalKey(member.key());
      if (key == end || (absl::StartsWith(key, "srlg") && absl::EndsWith(key, end))) return key;
    }
  }
  return "";
}

absl::Status ForEachScalar(Value value, const Report& report,
                           absl::FunctionRef<absl::Status(Value)> visit) {
  const std::string key = value.is_list() ? "" : KeyOfItems(value);
  if (!value.is_list() && key.empty()) {
    if (!IsNested(value)) return visit(value);
    return report.Error(value.line(), "expected the items of a list, but found an object with ",
                        "neither \"id\" nor \"name\"");
  }
  for (const Value member : value) {
    if (!value.is_list() && CanonicalKey(member.key()) != key) continue;
    BANDWAY_RETURN_IF_ERROR(ForEachScalar(member, report, visit));
  }
  return absl::OkStatus();
}

bool HoldsList(absl::string_view text) {
  return absl::StrContains(text, "['") || absl::StrContains(text, "[\"");
}

absl::Status BrokenList(absl::string_view text, int line, const Report& report) {
  return report.Error(line, "the brackets or quotes of the list ", Quote(text),
                      " do not enclose its items; a cell that holds the separator needs quotes");
}

// Whether `text`, which is no literal, was meant as one: "['a', 'b]", but not "[old] duct".
bool IsBrokenList(absl::string_view text) {
  if (text.size() < 2) return false;
  if (HoldsList(text)) return true;
  const size_t kind = absl::string_view("[({").find(text.front());
  if (kind == absl::string_view::npos) {
    return absl::EndsWith(text, "]") && !absl::StrContains(text, '[');
  }
  return !absl::StrContains(text, "])}"[kind]) || text[1] == '\'' || text[1] == '"';
}

}  // namespace

absl::Status ForEachItem(absl::string_view text, int line, const Report& report,
                         ItemVisitor visit) {
  text = Trim(text);
  if (text.find_first_of("[]({'\"") != absl::string_view::npos ||
      absl::StrContains(text, "\u2018") || absl::StrContains(text, "\u201C")) {
    if (const absl::StatusOr<Tree> tree = ParseLiteral(text, line, report); tree.ok()) {
      return ForEachScalar(tree->root(), report, [&](Value item) {
        const bool is_quoted = item.kind() == Value::Kind::kString;
        if (!is_quoted && HoldsList(item.text())) return BrokenList(text, line, report);
        return VisitItem(item.text(), is_quoted, visit);
      });
    }
    if (IsBrokenList(text)) return BrokenList(text, line, report);
  }
  for (const absl::string_view item : absl::StrSplit(text, absl::ByAnyChar(kItemSeparators))) {
    BANDWAY_RETURN_IF_ERROR(VisitItem(item, /*is_quoted=*/false, visit));
  }
  return absl::OkStatus();
}

absl::Status ForEachItem(Value value, const Report& report, ItemVisitor visit) {
  const bool is_listed = value.is_list() || IsNested(value);
  return ForEachScalar(value, report, [&](Value scalar) {
    return ForEachItem(scalar.text(), scalar.line(), report,
                       [&](absl::string_view item, bool is_quoted) {
                         return visit(item, is_quoted || is_listed);
                       });
  });
}

bool IsNested(Value value) {
  for (const Value child : value) {
    if (!absl::StartsWith(child.key(), "@")) return true;
  }
  return false;
}

}  // namespace bandway
