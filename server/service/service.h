// The API without a transport. A transport finds the Method, and hands over an Exchange:
//
//   role -> read and check the request -> queue, or a long call's own thread -> handler -> count
//
// So every transport has the same roles, limits, errors and metrics.
#pragma once

#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "server/engine/engine.h"
#include "server/engine/feed.h"
#include "server/service/exchange.h"
#include "server/service/methods.h"

namespace bandway {

// Safe for any threads.
class Service {
 public:
  // `engine` and `feed` must outlive it.
  Service(Engine& engine, Feed& feed, ServiceOptions options)
      : engine_(engine), feed_(feed), options_(std::move(options)) {}

  // Never waits. `method` is one of Methods().
  void Serve(const Method& method, Exchange& exchange);

  // Lets a transport turn a caller away before it reads the request, or guard something of its own.
  // A refusal is counted as a call of `method`.
  absl::Status Screen(const Identity& identity, absl::string_view method, Role needed) const;

  // Returns once every long call's thread is done with the service and its exchange.
  void AwaitLongCalls();

 private:
  class Admitted;
  class UnaryJob;
  class OpenCall;

  absl::StatusOr<std::string> Authorize(const Identity& identity, absl::string_view method,
                                        Role needed) const;
  void StartLongCall(Admitted call);

  Engine& engine_;
  Feed& feed_;
  const ServiceOptions options_;

  std::mutex mutex_;
  std::condition_variable thread_ended_;
  std::map<const Method*, int> open_calls_;
  int threads_ = 0;
};

}  // namespace bandway
