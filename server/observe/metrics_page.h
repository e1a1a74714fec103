// The page /metrics, as an HttpServer's handler.
#pragma once

#include <prometheus/collectable.h>

#include <memory>
#include <vector>

#include "server/http/server.h"

namespace bandway {

// Shows `sources`, and its own use under the names that prometheus-cpp's server gives that.
HttpServer::Handler MakeMetricsPage(std::vector<std::shared_ptr<prometheus::Collectable>> sources);

}  // namespace bandway
