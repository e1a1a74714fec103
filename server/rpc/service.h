#pragma once

#include <chrono>
#include <memory>
#include <string>

#include "server/engine/engine.h"
#include "server/engine/feed.h"
#include "server/observe/metrics.h"

namespace grpc {
class Service;
}

namespace bandway {

struct ServiceOptions {
  std::string storage;  // For GetStatus.
  bool has_client_certificates = false;
  int snapshot_limit = 4;
  int watch_limit = 64;
  // How long a stream waits for its client to take one message.
  std::chrono::seconds stream_patience = std::chrono::seconds(30);
};

// The handlers of PathComputationService. They hold no logic: each checks its request's shape,
// hands the engine a job, and turns the result into a reply. The three given must outlive
// them.
std::unique_ptr<grpc::Service> MakeService(Engine& engine, Feed& feed, Metrics& metrics,
                                           ServiceOptions options);

}  // namespace bandway
