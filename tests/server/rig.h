// The daemon without gRPC: an engine on a store, and calls to it.
#pragma once

#include <chrono>
#include <future>
#include <memory>
#include <string>
#include <vector>

#include "bandway/v1/service.pb.h"
#include "server/engine/engine.h"
#include "server/engine/recovery.h"

namespace bandway::test {

struct RigOptions {
  int queue_limit = 4'096;
  size_t request_id_limit = 1'000;
  std::vector<Observer*> observers;
};

class Rig {
 public:
  using Clock = std::chrono::steady_clock;
  using Reply = absl::StatusOr<v1::BatchResponse>;

  // Recovers as the daemon does. A new store always gets the same epoch, and so the same ids.
  static absl::StatusOr<std::unique_ptr<Rig>> Start(std::unique_ptr<Store> store,
                                                    std::shared_ptr<const Network> network,
                                                    const RigOptions& options = {});

  // As one Batch call, and so within one commit.
  std::future<Reply> Send(const std::vector<v1::BatchOperation>& operations,
                          Clock::time_point deadline = Clock::time_point::max());
  // The chunks of a whole snapshot, merged.
  absl::StatusOr<v1::SnapshotResponse> Snapshot();

  Engine& engine() { return *engine_; }

 private:
  std::unique_ptr<Store> store_;
  std::unique_ptr<Engine> engine_;
};

v1::BatchOperation Compute(const std::string& source, const std::string& destination,
                           const std::string& request_id = "", int count = 0);
v1::BatchOperation Release(const std::vector<std::string>& ids, const std::string& request_id = "");

inline bool Same(const google::protobuf::Message& a, const google::protobuf::Message& b) {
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
