// Operations as asynchronous gRPC calls, and their replies as one answer for each operation.
#pragma once

#include <google/protobuf/empty.pb.h>
#include <grpcpp/channel.h>
#include <grpcpp/generic/generic_stub.h>

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "client/bandway/load/answer.h"
#include "client/bandway/load/driver.h"

namespace bandway {

// What must stay in place while a call is in flight.
struct Call {
  std::vector<Operation> operations;
  const Connection* daemon = nullptr;  // Where they were last sent.
  std::optional<grpc::ClientContext> context;
  grpc::Status status;
  grpc::ByteBuffer reply;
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
  // One for each of `call.operations`. They hold until this is called again.
  std::vector<Answer> AnswersTo(const Call& call);

 private:
  static std::string MethodNamed(const char* name);

  // The method to call, and the request for it.
  std::pair<const std::string&, const google::protobuf::MessageLite&> Prepare(const Call& call);
  void Write(const Operation& operation, v1::ComputeLightpathRequest& request) const;
  void Write(const Operation& operation, v1::ReleaseRequest& request) const;

  const Daemons& daemons_;
  const DriverOptions& options_;
  const std::string id_prefix_;
  const std::string health_method_ = kHealthCheckMethod;
  const std::string compute_method_ = MethodNamed("ComputeLightpath");
  const std::string release_method_ = MethodNamed("Release");
  const std::string batch_method_ = MethodNamed("Batch");
  grpc::CompletionQueue queue_;
  grpc::Slice reply_;
  // Starting a call encodes its request, so these serve them all.
  v1::ComputeLightpathRequest compute_;
  v1::ReleaseRequest release_;
  v1::BatchRequest batch_;
  const google::protobuf::Empty ping_;  // On the wire, a health check of the whole server.
};

}  // namespace bandway
