// The JSON that page/model.js reads. The page gets one object of these members, at first with
// `network` and all records, and from a live map's server then with those that changed.
#pragma once

#include <string>

#include "absl/strings/string_view.h"
#include "client/bandway/map/layout.h"
#include "client/bandway/map/mirror.h"

namespace bandway {

// A JSON string. Like all that follow, it has no "<", so nothing can end the element that holds it.
std::string JsonText(absl::string_view text);

// The member `network`: its settings, nodes and links.
std::string NetworkMember(const Network& network, const IndexedVector<NodeId, Point>& points);

// The members `linksNotUp`, which is complete, and `paths`, `lightpaths` and `circuits`, which have
// `ids`. There may be very many records, so each is a list without keys. It starts with its id, and
// has nothing else if the record is gone.
std::string RecordMembers(const Mirror& mirror, const RecordIds& ids);

}  // namespace bandway
