// What a state needs and uses, as rows that serve for JSON and CSV alike. docs/planning.md lists
// the keys.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "core/state/records.h"

namespace bandway::planning {

// A row for every node, and for every link.
nlohmann::ordered_json SiteRows(const Snapshot& snapshot);
nlohmann::ordered_json LinkRows(const Snapshot& snapshot);
// A row for each segment of each lightpath. The first `already_lit` lightpaths are not new.
nlohmann::ordered_json RouteRows(const Snapshot& snapshot, size_t already_lit);

}  // namespace bandway::planning
