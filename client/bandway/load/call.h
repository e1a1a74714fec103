// Operations as asynchronous gRPC calls, and their replies as one result for each operation.
#pragma once

#include <google/protobuf/empty.pb.h>
#include <google/protobuf/wrappers.pb.h>
#include <grpcpp/channel.h>
#include <grpcpp/generic/generic_stub.h>

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "bandway/v1/service.grpc.pb.h"
#include "client/bandway/load/driver.h"

namespace bandway {

// On the wire, these are grpc.health.v1's request about the whole server, and its reply.
using HealthRequest = google::protobuf::Empty;
using HealthReply = google::protobuf::Int32Value;

// What must stay in place while a call is in flight. It serves call after call, so that its replies
// keep their memory.
struct Call {
  std::vector<Operation> operations;
  const Connection* daemon = nullptr;  // Where they were last sent.
  std::optional<grpc::ClientContext> context;
  grpc::Status status;
  v1::ComputeLightpathResponse compute;
  v1::ReleaseResponse release;
  // A batch's results are alternatives, whose memory Clear() does not keep. An arena frees faster.
  std::optional<google::protobuf::Arena> arena;
  v1::BatchResponse* batch = nullptr;
  HealthReply health;
};

// What became of one operation.
struct Result {
  grpc::Status status;
  const v1::ComputeLightpathResponse* compute = nullptr;  // If it was a request, and was answered.
  bool serving = true;                                    // False if a ping was told otherwise.
};

// An operation's request_id is the same each time that one Caller sends it, and is never that of
// another Caller.
class Caller {
 public:
  // The arguments must outlive this, and no call may.
  Caller(const Daemons& daemons, const DriverOptions& options);

  // Calls the current daemon.
  void Start(Call& call, double timeout_seconds);
  // A call that has ended, or null if none does within `seconds`.
  Call* Await(double seconds);
  // Lets up to `seconds` pass. gRPC gets on with a reconnection only while some thread waits on it.
  void Rest(double seconds);
  // For `call.operations[index]`. It points into `call`.
  Result ResultOf(const Call& call, size_t index) const;

 private:
  struct Stubs {
    explicit Stubs(const std::shared_ptr<grpc::Channel>& channel) : api(channel), health(channel) {}

    v1::PathComputationService::Stub api;
    grpc::TemplatedGenericStub<HealthRequest, HealthReply> health;
  };

  void Write(const Operation& operation, v1::ComputeLightpathRequest& request) const;
  void Write(const Operation& operation, v1::ReleaseRequest& request) const;

  const Daemons& daemons_;
  const DriverOptions& options_;
  const std::string id_prefix_;
  const std::string health_method_ = kHealthCheckMethod;
  grpc::CompletionQueue queue_;
  std::map<const Connection*, Stubs> stubs_;
  // Starting a call encodes its request, so these serve them all.
  v1::ComputeLightpathRequest compute_;
  v1::ReleaseRequest release_;
  v1::BatchRequest batch_;
};

}  // namespace bandway
