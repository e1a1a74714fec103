// gRPC's calls as the service's exchanges. They take and give bytes, so that a request that does
// not parse is told so, where gRPC would answer UNIMPLEMENTED.
#pragma once

#include <grpcpp/impl/codegen/proto_utils.h>
#include <grpcpp/support/byte_buffer.h>
#include <grpcpp/support/server_callback.h>

#include <chrono>
#include <future>
#include <string>

#include "server/grpc/open_calls.h"
#include "server/service/exchange.h"

namespace bandway {

// What both kinds share. It deletes itself when gRPC is done with the call.
template <typename Reactor>
class GrpcExchange : public Reactor, public Exchange {
 public:
  GrpcExchange(OpenCalls& calls, grpc::CallbackServerContext& context,
               const grpc::ByteBuffer& request)
      : calls_(calls), entry_(calls.Add(context)), request_(request) {
    const auto left = context.deadline() - std::chrono::system_clock::now();
    if (left < std::chrono::years(1)) deadline = std::chrono::steady_clock::now() + left;
  }

  bool Read(google::protobuf::Message& request) override {
    grpc::ByteBuffer bytes = request_;
    return grpc::SerializationTraits<google::protobuf::Message>::Deserialize(&bytes, &request).ok();
  }

 protected:
  static grpc::ByteBuffer ToBuffer(std::string wire) {
    auto* kept = new std::string(std::move(wire));
    const auto release = [](void* it) { delete static_cast<std::string*>(it); };
    const grpc::Slice slice(kept->data(), kept->size(), release, kept);
    return {&slice, 1};
  }

  // gRPC keeps the request too.
  void AwaitReader(size_t bytes) { entry_->AwaitReader(bytes + request_.Length()); }

  void End(const absl::Status& status, size_t reply_bytes) {
    AwaitReader(reply_bytes);
    Reactor::Finish(
        {static_cast<grpc::StatusCode>(status.raw_code()), std::string(status.message())});
  }

 private:
  void OnCancel() override { is_cancelled = true; }
  void OnDone() override {
    calls_.Remove(entry_);
    delete this;
  }

  OpenCalls& calls_;
  const OpenCalls::Handle entry_;
  const grpc::ByteBuffer& request_;
};

class UnaryExchange final : public GrpcExchange<grpc::ServerUnaryReactor> {
 public:
  UnaryExchange(OpenCalls& calls, grpc::CallbackServerContext& context,
                const grpc::ByteBuffer& request, grpc::ByteBuffer& reply)
      : GrpcExchange(calls, context, request), reply_(reply) {}

  absl::Status Send(std::string /*message*/) override {
    return absl::InternalError("the method has no stream");
  }

  void Finish(const absl::Status& status, std::string reply) override {
    const size_t bytes = reply.capacity();
    if (status.ok()) reply_ = ToBuffer(std::move(reply));
    End(status, bytes);
  }

 private:
  // Its reactions never wait, so gRPC need not pass each to another thread.
  bool InternalInlineable() override { return true; }

  grpc::ByteBuffer& reply_;
};

class StreamExchange final : public GrpcExchange<grpc::ServerWriteReactor<grpc::ByteBuffer>> {
 public:
  // The call is cancelled if its client takes no message for `patience`.
  StreamExchange(OpenCalls& calls, grpc::CallbackServerContext& context,
                 const grpc::ByteBuffer& request, std::chrono::seconds patience)
      : GrpcExchange(calls, context, request), context_(context), patience_(patience) {}

  absl::Status Send(std::string message) override {
    const grpc::ByteBuffer bytes = ToBuffer(std::move(message));
    written_ = {};
    std::future<bool> written = written_.get_future();
    StartWrite(&bytes);
    const bool is_late = written.wait_for(patience_) == std::future_status::timeout;
    if (is_late) {
      context_.TryCancel();
      AwaitReader(bytes.Length());  // If the socket is full, only its end frees the message.
    }
    return written.get() && !is_late ? absl::OkStatus()
                                     : absl::CancelledError("the client stopped reading");
  }

  void Finish(const absl::Status& status, std::string /*reply*/) override { End(status, 0); }

 private:
  void OnWriteDone(bool ok) override { std::promise<bool>(std::move(written_)).set_value(ok); }

  grpc::CallbackServerContext& context_;
  const std::chrono::seconds patience_;
  std::promise<bool> written_;
};

}  // namespace bandway
