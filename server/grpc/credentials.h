#pragma once

#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server_context.h>

#include <functional>
#include <memory>

#include "server/access/gate.h"

namespace bandway {

// Decides on a call by its full path, such as "/grpc.health.v1.Health/Check". From any thread.
using CallScreen = std::function<absl::Status(absl::string_view path, const Identity&)>;

// TLS with the certificates that `gate` holds when a connection is made. If it has roles, `screen`
// sees every call before its request is read. `gate` must outlive the server.
std::shared_ptr<grpc::ServerCredentials> MakeCredentials(const Gate& gate, CallScreen screen);

Identity IdentityOf(grpc::ServerContextBase& context);

}  // namespace bandway
