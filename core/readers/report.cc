#include "core/readers/report.h"

#include <algorithm>
#include <cstdlib>

#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr size_t kMaxWarningsOfOneKind = 5;

}  // namespace

std::vector<std::string> Report::warnings() const {
  std::vector<std::string> all;
  for (const auto& [kind, first, count] : warnings_) {
    all.insert(all.end(), first.begin(), first.end());
    if (count == first.size()) continue;
    all.push_back(Locate(0, absl::StrCat("and ", count - first.size(), " more ", kind)));
  }
  return all;
}

void Report::EnterSheet(absl::string_view name) {
  previous_sheet_ = std::exchange(sheet_, Quote(name));
}

std::string Report::Locate(int line, absl::string_view message) const {
  if (!sheet_.empty()) {
    return absl::StrCat(file_, ": sheet ", line < 0 ? previous_sheet_ : sheet_,
                        line == 0 ? "" : absl::StrCat(", row ", std::abs(line)), ": ", message);
  }
  return line > 0 ? absl::StrCat(file_, ":", line, ": ", message)
                  : absl::StrCat(file_, ": ", message);
}

std::string* Report::NewWarning(absl::string_view kind) {
  auto group = std::ranges::find(warnings_, kind, &Warnings::kind);
  if (group == warnings_.end()) group = warnings_.insert(group, {.kind = std::string(kind)});
  return ++group->count <= kMaxWarningsOfOneKind ? &group->first.emplace_back() : nullptr;
}

void Report::AddAssumption(std::string assumption) {
  if (std::ranges::find(assumptions_, assumption) != assumptions_.end()) return;
  assumptions_.push_back(std::move(assumption));
}

std::string Counted(size_t count, absl::string_view noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

}  // namespace bandway
