// What a live map answers over HTTP: its page at /, and what is new at /news?after=CURSOR.
#pragma once

#include <string>

#include "client/bandway/map/live_map.h"
#include "server/http/server.h"

namespace bandway {

// It takes only GET and HEAD, and only for localhost, a loopback address or `own_name`: any other
// name may be that of a web site which points it here to read the map. `map` must outlive it.
HttpServer::Handler MapSite(const LiveMap& map, std::string own_name);

}  // namespace bandway
