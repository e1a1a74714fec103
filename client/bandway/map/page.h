// The map's page. Its markup, style and scripts are the files in page/. Users' text reaches them
// only as the JSON of data.h.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "core/state/records.h"

namespace bandway {

// The map of a legal `snapshot`, as one HTML page that loads nothing else.
std::string MapPage(Snapshot snapshot, std::optional<uint64_t> revision);

// The same page for a server, starting from `data`. It loads map.css and map.js from beside itself,
// so that its Content-Security-Policy need allow nothing inline.
std::string ServedMapPage(absl::string_view data);
std::string MapStyle();
std::string MapScript();

}  // namespace bandway
