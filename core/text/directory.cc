#include "core/text/directory.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/text/unicode.h"

namespace bandway {

Directory::Directory(const char* kind, std::vector<std::string> names) : kind_(kind) {
  numbers_.reserve(names.size());
  for (uint32_t i = 0; i < names.size(); ++i) numbers_.emplace(names[i], i);
  near_names_ = NearNames(std::move(names));
}

absl::StatusOr<uint32_t> Directory::Find(absl::string_view name) const {
  auto found = numbers_.find(name);
  if (found == numbers_.end()) found = numbers_.find(Compose(name));
  if (found != numbers_.end()) return found->second;
  return absl::NotFoundError(
      absl::StrCat("no ", kind_, " is named ", Quote(name), near_names_.Suggest(name)));
}

}  // namespace bandway
