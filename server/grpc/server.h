#pragma once

#include <chrono>
#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "core/base/file.h"
#include "server/access/gate.h"
#include "server/service/service.h"

namespace bandway {

// The service's methods over gRPC, with health and reflection. It translates, and nothing else.
class GrpcServer {
 public:
  struct Options {
    const Gate* gate = nullptr;  // For TLS.
    int connection_limit = 0;
    std::chrono::seconds idle_timeout;
    std::chrono::seconds patience;  // With a client that does not speak, or does not read.
    size_t unread_bytes = 0;        // Of all replies together.
    std::function<void()> on_dropped_connection;
  };

  // Serves on the listening `socket`, at first with health as given. `service` and the gate must
  // outlive it.
  static absl::StatusOr<std::unique_ptr<GrpcServer>> Start(FileDescriptor socket, Service& service,
                                                           Options options, bool is_serving);
  virtual ~GrpcServer() = default;

  // From any thread.
  virtual void SetHealth(bool is_serving) = 0;
  // Closes the port, and cancels the calls that are still open after `grace`.
  virtual void Stop(std::chrono::seconds grace) = 0;
};

}  // namespace bandway
