#pragma once

#include <grpcpp/server_context.h>

#include <atomic>
#include <chrono>
#include <list>
#include <mutex>
#include <string>

#include "absl/container/flat_hash_set.h"

namespace bandway {

// The calls that gRPC is not done with, and the replies that it holds for them until their clients
// read. Peers are named as a Listener does. Safe for any threads.
class OpenCalls {
 public:
  using Clock = std::chrono::steady_clock;

  struct Entry {
    explicit Entry(const grpc::CallbackServerContext& context) : context(context) {}
    // From now on the call waits only for its client to read `bytes`.
    void AwaitReader(size_t bytes);

    const grpc::CallbackServerContext& context;
    std::atomic<Clock::time_point> unread_since = Clock::time_point::max();
    std::atomic<size_t> unread_bytes = 0;
  };
  using Handle = std::list<Entry>::iterator;

  Handle Add(const grpc::CallbackServerContext& context);
  void Remove(Handle call);

  absl::flat_hash_set<std::string> Peers();
  // Those with a reply unread for longer than `patience`, and as many of those with the most unread
  // as leaves `most_bytes` between the rest.
  absl::flat_hash_set<std::string> PeersThatDoNotRead(Clock::duration patience, size_t most_bytes);

 private:
  std::mutex mutex_;
  std::list<Entry> calls_;
};

}  // namespace bandway
