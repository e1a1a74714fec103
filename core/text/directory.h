#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/text/near_names.h"

namespace bandway {

// Composed names of one kind, such as "node", numbered in the order in which they were given.
class Directory {
 public:
  Directory() = default;
  Directory(const char* kind, std::vector<std::string> names);

  // Whether its accents are composed or not. An unknown name is NOT_FOUND, with near ones
  // suggested.
  absl::StatusOr<uint32_t> Find(absl::string_view name) const;

 private:
  const char* kind_ = "";
  absl::flat_hash_map<std::string, uint32_t> numbers_;
  NearNames near_names_;
};

}  // namespace bandway
