// The threads of an audit. Jobs are numbered, and each writes a result of its own, so no result
// depends on which thread did what.
#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <optional>

#include "absl/functional/function_ref.h"

namespace bandway::audit {

enum class Stage {
  kCuts,      // Counts cuts.
  kPairs,     // Pairs of cuts.
  kCircuits,  // Circuits that are looked over.
  kDemands,   // Circuits that are tried on the empty network.
  kHorizon,   // Requests of one round of the traffic, while finding out how far to grow.
  kGrowth,    // Requests.
  kUpgrades,  // Requests.
};

struct Crew {
  // Gives the number of a job that nobody has taken, until none is left or the crew is stopped.
  using NextJob = absl::FunctionRef<std::optional<size_t>()>;

  // Calls `work` on each thread that has something to do, and waits for them all.
  void Share(size_t jobs, absl::FunctionRef<void(NextJob)> work) const;
  bool stopped() const { return stop != nullptr && stop->load(std::memory_order_relaxed); }

  int threads = 1;
  // Once this is true, whatever the crew is doing ends soon, with a result of no use.
  const std::atomic<bool>* stop = nullptr;
  // Told of each stage and its steps, on the caller's thread while no other runs.
  std::function<void(Stage, size_t steps)> begin = [](Stage, size_t) {};
  // Told of each step, on any thread.
  std::function<void()> advance = [] {};
};

}  // namespace bandway::audit
