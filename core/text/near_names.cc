#include "core/text/near_names.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr size_t kMaxSuggestions = 3;

// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`,
// or `limit` + 1 if that is more than `limit`. It tries at most 4^limit ways.
int EditDistance(std::u32string_view a, std::u32string_view b, int limit) {
  while (!a.empty() && !b.empty() && a.front() == b.front()) {
    a.remove_prefix(1);
    b.remove_prefix(1);
  }
  const int length_difference = std::abs(static_cast<int>(a.size()) - static_cast<int>(b.size()));
  if (a.empty() || b.empty()) return std::min(length_difference, limit + 1);
  if (limit == 0 || length_difference > limit) return limit + 1;

  int rest =
      std::min({EditDistance(a.substr(1), b.substr(1), limit - 1),
                EditDistance(a.substr(1), b, limit - 1), EditDistance(a, b.substr(1), limit - 1)});
  if (a.size() > 1 && b.size() > 1 && a[0] == b[1] && a[1] == b[0]) {
    rest = std::min(rest, EditDistance(a.substr(2), b.substr(2), limit - 1));
  }
  return 1 + rest;
}

// Whether `a` is `b` with the parts on either side of one dash swapped, as in a link's name.
bool IsTurnedRound(std::u32string_view a, std::u32string_view b) {
  if (a.size() != b.size()) return false;
  for (size_t dash = a.find(U'-'); dash != std::u32string_view::npos;
       dash = a.find(U'-', dash + 1)) {
    if (b.ends_with(a.substr(0, dash)) && b[b.size() - dash - 1] == U'-' &&
        b.starts_with(a.substr(dash + 1))) {
      return true;
    }
  }
  return false;
}

}  // namespace

NearNames::NearNames(std::vector<std::string> names) : names_(std::move(names)) {
  folded_.reserve(names_.size());
  for (const std::string& name : names_) folded_.push_back(Fold(name));
}

std::vector<std::string> NearNames::Find(absl::string_view typed) const {
  const std::u32string wanted = Fold(typed);
  const int limit = std::min(2, static_cast<int>(wanted.size() / 3));
  std::vector<std::pair<int, size_t>> near;  // Distance, and position in names_.
  for (size_t i = 0; i < names_.size(); ++i) {
    const int distance =
        IsTurnedRound(wanted, folded_[i]) ? 0 : EditDistance(wanted, folded_[i], limit);
    if (distance <= limit || (wanted.size() >= 3 && folded_[i].starts_with(wanted))) {
      near.emplace_back(distance, i);
    }
  }
  std::ranges::sort(near);

  std::vector<std::string> found;
  for (const auto& [distance, i] : near) {
    const bool outdone = near.front().first == 0 && distance > 0;
    if (outdone || found.size() == kMaxSuggestions) break;
    found.push_back(names_[i]);
  }
  return found;
}

std::string NearNames::Suggest(absl::string_view typed) const {
  std::string hint;
  for (const std::string& name : Find(typed)) {
    absl::StrAppend(&hint, hint.empty() ? "; did you mean " : " or ", Quote(name));
  }
  return hint.empty() ? hint : hint + "?";
}

}  // namespace bandway
