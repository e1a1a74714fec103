#pragma once

#include <grpcpp/server_context.h>
#include <grpcpp/support/server_callback.h>

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

#include "absl/status/status.h"
#include "server/rpc/wire.h"

namespace bandway {

using StreamReactor = grpc::ServerWriteReactor<grpc::ByteBuffer>;

// A streaming reply that is nothing but an error. It deletes itself when the call is over.
class RefusedStream final : public StreamReactor {
 public:
  explicit RefusedStream(const absl::Status& error) { Finish(ToGrpc(error)); }

 private:
  void OnDone() override { delete this; }
};

// A streaming reply that is written by a plain loop on a thread of its own. Neither gRPC's threads
// nor the engine's ever wait for its client. It deletes itself when the call is over.
class ThreadedStream final : public StreamReactor {
 public:
  using Body = std::function<absl::Status(ThreadedStream&)>;

  // Runs `body`, and ends the call with its result.
  ThreadedStream(grpc::CallbackServerContext& context, std::chrono::seconds patience, Body body)
      : context_(context), patience_(patience) {
    thread_ = std::thread([this, body = std::move(body)] { Finish(ToGrpc(body(*this))); });
  }

  // Returns once gRPC has taken `message`. If that takes longer than the patience, the call is
  // cancelled. After an error, the body must return.
  absl::Status Send(const google::protobuf::MessageLite& message) {
    const grpc::ByteBuffer bytes = ToBuffer(message.SerializeAsString());
    StartWrite(&bytes);
    std::unique_lock lock(mutex_);
    const auto is_done = [this] { return written_.has_value(); };
    if (!write_done_.wait_for(lock, patience_, is_done)) {
      lock.unlock();
      context_.TryCancel();
      lock.lock();
      write_done_.wait(lock, is_done);
    }
    return *std::exchange(written_, std::nullopt)
               ? absl::OkStatus()
               : absl::CancelledError("the client stopped reading");
  }

 private:
  void OnWriteDone(bool ok) override {
    const std::lock_guard lock(mutex_);
    written_ = ok;
    write_done_.notify_one();
  }

  void OnDone() override {
    // gRPC may call this from within Finish(), on the stream's own thread.
    if (thread_.get_id() == std::this_thread::get_id()) {
      thread_.detach();
    } else {
      thread_.join();
    }
    delete this;
  }

  grpc::CallbackServerContext& context_;
  const std::chrono::seconds patience_;
  std::mutex mutex_;
  std::condition_variable write_done_;
  std::optional<bool> written_;
  std::thread thread_;
};

}  // namespace bandway
