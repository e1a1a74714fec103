// The daemon without gRPC: a service and an engine on a store, and calls to it.
#pragma once

#include <chrono>
#include <functional>
#include <future>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bandway/v1/service.pb.h"
#include "server/engine/recovery.h"
#include "server/service/service.h"

namespace bandway::test {

using google::protobuf::Message;
using AnyMessage = std::shared_ptr<Message>;

struct RigOptions {
  EngineOptions engine;
  size_t request_id_limit = 1'000;
  ServiceOptions service;
};

// How a call is made, besides its request.
struct CallTerms {
  Engine::Clock::time_point deadline = Engine::Clock::time_point::max();
  Identity identity;
  std::function<void(const Message&)> on_message;  // Of a stream.
  std::shared_ptr<Exchange>* exchange = nullptr;   // Gets the call, so that a test can cancel it.
  const Method* method = nullptr;                  // In place of the request's own.
};

const Method& MethodOf(const Message& request);

class Rig final : CallObserver {
 public:
  using Clock = Engine::Clock;
  using Reply = absl::StatusOr<v1::BatchResponse>;
  using AnyReply = absl::StatusOr<AnyMessage>;

  ~Rig() override;

  // Recovers as the daemon does. A new store always gets the same epoch, and so the same ids.
  static absl::StatusOr<std::unique_ptr<Rig>> Start(std::unique_ptr<Store> store,
                                                    std::shared_ptr<const Network> network,
                                                    RigOptions options = {});

  // Calls the method that takes `request`.
  std::future<AnyReply> Ask(const Message& request, CallTerms terms = {});
  // As one Batch call, and so within one commit.
  std::future<Reply> Send(const std::vector<v1::BatchOperation>& operations, CallTerms terms = {});
  // The chunks of a whole snapshot, merged.
  absl::StatusOr<v1::SnapshotResponse> Snapshot();

  Engine& engine() { return *engine_; }

 private:
  void Serve(const Message& request, CallTerms terms, std::function<void(AnyReply)> done);
  void CountRpc(absl::string_view, absl::StatusCode, std::chrono::nanoseconds) override {}
  void CountWatchers(int) override {}

  std::unique_ptr<Store> store_;
  std::optional<Feed> feed_;
  std::optional<Engine> engine_;
  std::optional<Service> service_;
};

v1::BatchOperation Compute(const std::string& source, const std::string& destination,
                           const std::string& request_id = "", int count = 0);
v1::BatchOperation Release(const std::vector<std::string>& ids, const std::string& request_id = "");

inline AnyMessage CopyOf(const Message& message) {
  AnyMessage copy(message.New());
  copy->CopyFrom(message);
  return copy;
}

inline bool Same(const Message& a, const Message& b) {
  return a.SerializeAsString() == b.SerializeAsString();
}

// A new directory, removed with all in it when this is destroyed. It is in memory where that is
// possible, since real syncs would only slow the tests down.
class TemporaryDirectory {
 public:
  TemporaryDirectory();
  TemporaryDirectory(const TemporaryDirectory&) = delete;
  ~TemporaryDirectory();

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace bandway::test
