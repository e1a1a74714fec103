// The networks inside the programs: every JSON file in this folder, named by its stem.
#pragma once

#include <span>

#include "absl/strings/string_view.h"

namespace bandway {

struct BuiltInNetwork {
  absl::string_view name;
  absl::string_view json;
};

std::span<const BuiltInNetwork> BuiltInNetworks();

}  // namespace bandway
