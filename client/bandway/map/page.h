#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/state/records.h"

namespace bandway {

// The map of a legal `snapshot`, as one HTML page that loads nothing else. Its markup, style and
// scripts are the files in page/. Users' text reaches them only as JSON, which model.js reads.
std::string MapPage(const Snapshot& snapshot, std::optional<uint64_t> revision);

}  // namespace bandway
