#include "core/readers/networks/names.h"

#include <utf8proc.h>

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// The whole characters among the first `max_bytes` of `text`.
absl::string_view Cut(absl::string_view text, size_t max_bytes) {
  if (text.size() <= max_bytes) return text;
  while (max_bytes > 0 && (text[max_bytes] & 0xC0) == 0x80) --max_bytes;
  return text.substr(0, max_bytes);
}

// `stem` and `suffix` within the limit on names. The suffix is what makes it unique, so it stays.
std::string Join(absl::string_view stem, absl::string_view suffix) {
  suffix = Cut(suffix, kMaxNameBytes / 2);
  return absl::StrCat(Cut(stem, kMaxNameBytes - suffix.size()), suffix);
}

// Case matters here: Nan is a town.
bool IsPlaceholder(absl::string_view label) {
  constexpr absl::string_view kWords[] = {"None", "none", "NONE", "null", "NULL",
                                          "nan",  "NaN",  "N/A",  "n/a",  "-"};
  return label.find_first_not_of('?') == absl::string_view::npos || IsOneOf(label, kWords);
}

class UniqueNames {
 public:
  // Takes `name` if it is free.
  bool Reserve(const std::string& name) { return taken_.insert(name).second; }

  // Takes the first that is free of `wanted`, `wanted`_2, `wanted`_3 and so on.
  std::string Claim(const std::string& wanted) {
    if (Reserve(wanted)) return wanted;
    // Long names that differ only where a number would replace their end share one counter.
    constexpr size_t kLongestNumber = 12;
    int& number =
        last_numbers_.try_emplace(Cut(wanted, kMaxNameBytes - kLongestNumber), 1).first->second;
    while (true) {
      std::string name = Join(wanted, absl::StrCat("_", ++number));
      if (Reserve(name)) return name;
    }
  }

 private:
  absl::flat_hash_set<std::string> taken_;
  absl::flat_hash_map<std::string, int> last_numbers_;
};

std::string NameFromId(const std::string& label, absl::string_view raw_id, bool among_labels) {
  std::string id = CleanName(raw_id);
  if (!label.empty()) return Join(label, "_" + id);
  const bool number = std::ranges::all_of(id, absl::ascii_isdigit);
  return id.empty() || (number && among_labels) ? Join("node", "_" + id) : id;
}

}  // namespace

std::string CleanName(absl::string_view text) {
  std::string clean;
  // Composing needs at most a few times the bytes that it leaves.
  for (text = Cut(Trim(text), 8 * kMaxNameBytes); !text.empty();) {
    const size_t length =
        std::max<int>(1, utf8proc_utf8class[static_cast<unsigned char>(text.front())]);
    const absl::string_view character = text.substr(0, length);
    text.remove_prefix(character.size());
    if (character != " " && character != "\u00A0" && !HasControlCharacter(character)) {
      absl::StrAppend(&clean, character);
    } else if (!clean.ends_with(' ')) {
      clean += ' ';
    }
  }
  return std::string(Trim(Cut(Trim(Compose(clean)), kMaxNameBytes)));
}

std::vector<std::string> NameNodes(const std::vector<DraftNode>& nodes, Report& report) {
  std::vector<std::string> names;
  absl::flat_hash_map<std::string, int> uses;
  for (const DraftNode& node : nodes) {
    std::string& label = names.emplace_back(CleanName(node.label));
    if (IsPlaceholder(label)) label.clear();
    if (!label.empty()) ++uses[label];
    if (std::max(node.label.size(), label.empty() ? node.id.size() : 0) > kMaxNameBytes) {
      report.Warn("long names", node.line, "this node's name is cut to ", kMaxNameBytes, " bytes");
    }
  }
  UniqueNames unique;
  for (const auto& [label, count] : uses) {
    if (count == 1) unique.Reserve(label);
  }

  struct Renamed {
    size_t count = 0;
    std::string example;
  } repeated, unlabelled;
  for (size_t i = 0; i < nodes.size(); ++i) {
    if (!names[i].empty() && uses[names[i]] == 1) continue;
    Renamed& renamed = names[i].empty() ? unlabelled : repeated;
    names[i] = unique.Claim(NameFromId(names[i], nodes[i].id, !uses.empty()));
    if (++renamed.count == 1) renamed.example = Quote(names[i]);
  }
  if (repeated.count > 0) {
    report.Assume("labels that repeat have the node's id added, as in ", repeated.example, " (",
                  Counted(repeated.count, "node"), ")");
  }
  if (unlabelled.count > 0 && !uses.empty()) {
    report.Assume("nodes without a real label are named after their ids, as in ",
                  unlabelled.example, " (", Counted(unlabelled.count, "node"), ")");
  }
  return names;
}

void NameLinks(std::vector<DraftLink>& links, Report& report) {
  UniqueNames unique;
  std::vector<DraftLink*> unnamed;
  for (DraftLink& link : links) {
    link.spec.name = CleanName(link.spec.name);
    if (link.spec.name.empty() || !unique.Reserve(link.spec.name)) unnamed.push_back(&link);
  }
  for (DraftLink* link : unnamed) {
    LinkSpec& spec = link->spec;
    const std::string given = spec.name;
    spec.name = unique.Claim(given.empty() ? Join(spec.a, "-" + spec.b) : given);
    if (given.empty()) continue;
    report.Warn("links that share a name", link->line, "another link is named ", Quote(given),
                ", so this one is ", Quote(spec.name));
  }
}

}  // namespace bandway
