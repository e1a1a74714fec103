#pragma once

#include <grpcpp/security/server_credentials.h>

#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "server/access/access_files.h"

namespace bandway {

// TLS for the gRPC port and, with client certificates, the check of every call against the roles.
// That check sits in the transport, before any service, so a new RPC cannot go round it.
class Gate : public grpc::ServerCredentials {
 public:
  // Is told the full path of each call that is turned away, and why. From any thread.
  using DenialListener = std::function<void(absl::string_view method, const absl::Status&)>;

  static absl::StatusOr<std::shared_ptr<Gate>> Create(const AccessFiles& paths);

  // Set before the server starts.
  DenialListener on_denial;

  // Reads the files again, and logs any change. New roles hold from the next call, and new
  // certificates from the next connection. Files that are broken, or do not belong together (as in
  // the middle of a rotation), leave the old ones in force.
  virtual void Reload() = 0;
};

}  // namespace bandway
