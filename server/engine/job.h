#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

#include "absl/status/status.h"
#include "server/engine/solver.h"

namespace bandway {

// A job goes before all that are less urgent, and one of those that is running gives way to it.
enum class Urgency {
  kOrdinary,
  // A restoration that has had a turn. So a new cut starts at once, and a short one is soon done.
  kBegunRestoration,
  kRestoration,  // A cut that also moves what it hits, which may take long.
  kCut,
};

// What the engine needs of one call.
class Job {
 public:
  virtual ~Job() = default;

  // On the solver thread. If it has to give way, its writes are undone and it is run again later.
  virtual void Run(Solver& solver) = 0;
  // Exactly once, on any thread. With OK, what the last Run() did and saw is durable. With an
  // error, none of it may be shown. Must not block.
  virtual void Finish(const absl::Status& status) = 0;

  int weight = 1;  // How many places it takes in the queue.
  Urgency urgency = Urgency::kOrdinary;
  std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::time_point::max();
  const std::atomic<bool>* is_cancelled = nullptr;  // If given, it lives until Finish().

  // The engine sets these.
  uint64_t number = 0;   // In the order of arrival.
  int places_ahead = 0;  // The queue's depth when it came.
  int times_undone = 0;
};

}  // namespace bandway
