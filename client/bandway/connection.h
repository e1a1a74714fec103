// How the subcommands reach a daemon, and what they say when they cannot.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "bandway/v1/service.pb.h"
#include "client/bandway/command.h"

namespace CLI {  // NOLINT(readability-identifier-naming)
class Option;
}
namespace grpc {
class Channel;
class Status;
}  // namespace grpc

namespace bandway {

class Redialer;

// The connection is plaintext unless one of the TLS options is set.
struct ConnectionOptions {
  bool tls() const {
    return !(tls_ca.empty() && tls_cert.empty() && tls_key.empty() && tls_server_name.empty());
  }

  std::string target = "127.0.0.1:50051";  // Or several, with commas between them.
  std::string tls_ca;                      // Empty means the system's authorities.
  std::string tls_cert;
  std::string tls_key;
  std::string tls_server_name;
  bool notices_silence = false;  // Also of a daemon without replicas; see Connection::Create.
};

// Fills `options` from the environment, and declares the flags that override it. Returns the flags,
// for a command to exclude where it needs no daemon.
std::vector<CLI::Option*> AddConnectionFlags(CLI::App& app, ConnectionOptions& options);

// Throws, as CLI11 does, if those flags and variables make no sense.
void CheckConnectionFlags(const ConnectionOptions& options);

// The call of grpc.health.v1 that asks about the whole server, when its request is empty.
inline constexpr char kHealthCheckMethod[] = "/grpc.health.v1.Health/Check";
inline constexpr int kHealthServing = 1;  // Its reply's SERVING.

// A channel to one daemon. It never goes through a proxy, and reconnects by itself.
class Connection {
 public:
  // For one target. If it `has_replicas`, calls fail with UNAVAILABLE once the daemon has been
  // silent for a few seconds. From here on, gRPC logs only if GRPC_VERBOSITY is set.
  static absl::StatusOr<Connection> Create(const ConnectionOptions& options, bool has_replicas);

  // Connects, or says within a few seconds why it cannot and what to do. It needs no role.
  absl::StatusOr<bool> IsServing() const;

  const std::string& target() const { return options_.target; }
  // For one call. The next may get another.
  std::shared_ptr<grpc::Channel> channel() const;

  absl::StatusOr<v1::GetStatusResponse> GetStatus() const;
  // A snapshot with its chunks merged.
  absl::StatusOr<v1::SnapshotResponse> Snapshot(const v1::SnapshotRequest& request) const;

  // A call's status with the same code, and one line for the user as its message.
  absl::Status Explain(const grpc::Status& status) const;

 private:
  Connection(ConnectionOptions options, std::shared_ptr<Redialer> redialer)
      : options_(std::move(options)), redialer_(std::move(redialer)) {}

  std::string ExplainUnavailable(absl::string_view message) const;

  ConnectionOptions options_;
  std::shared_ptr<Redialer> redialer_;
};

// A message from the daemon as it is, or in quotes and escaped if it would not make one plain line.
std::string OneLine(absl::string_view message);

}  // namespace bandway
