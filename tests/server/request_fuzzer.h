#pragma once

#include <map>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace bandway::test {

// How often each kind of outcome was seen.
using FuzzTally = std::map<std::string, int>;

// Reads any bytes as a small network and a sequence of writes of every kind, sound and unsound,
// with power cuts and undone calls among them. After each call the state must pass the checker, and
// equal the one that a controller would build from the replies alone. An error names the first
// promise broken.
absl::Status FuzzRequests(absl::string_view bytes, FuzzTally& tally);

}  // namespace bandway::test
