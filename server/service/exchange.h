#pragma once

#include <google/protobuf/message.h>

#include <atomic>
#include <chrono>
#include <string>

#include "absl/status/status.h"
#include "server/access/roles.h"

namespace bandway {

// One call, as a transport hands it to the service. It must live until Finish(). What it is given
// is in wire format.
class Exchange {
 public:
  virtual ~Exchange() = default;

  // Fills in the method's empty `request`, within Service::Serve(). False if what came is none.
  virtual bool Read(google::protobuf::Message& request) = 0;
  // Passes on one message of a stream, on a thread of the stream's own. It may wait for the client,
  // but not for ever. An error ends the stream.
  virtual absl::Status Send(std::string message) = 0;
  // Exactly once, on any thread, and must not block. `reply` is empty after an error or a stream.
  virtual void Finish(const absl::Status& status, std::string reply) = 0;

  Identity identity;
  std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::time_point::max();
  // The transport sets this when its client leaves.
  std::atomic<bool> is_cancelled = false;
};

}  // namespace bandway
