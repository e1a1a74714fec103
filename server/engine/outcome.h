#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bandway/v1/lightpath.pb.h"
#include "core/state/change.h"
#include "server/store/store.h"

namespace bandway {

enum class Operation { kCompute, kRelease };

// What one write came to. The solver makes it and never changes it; the store, the log, the metrics
// and the reply all read this one object.
struct Outcome {
  enum class Effect {
    kApplied,  // It happened just now, though if it was blocked, `change` is empty.
    kDryRun,   // `change` is what would have happened.
    kReplay,   // `change` is what happened when this request_id first came.
  };

  bool changed_state() const { return effect == Effect::kApplied && !change.empty(); }

  Operation operation;
  Effect effect = Effect::kApplied;
  std::string caller;
  std::string request_id;

  // The network that numbers the arcs of `change`.
  std::shared_ptr<const Network> network;
  Epoch epoch = 0;
  uint64_t revision = 0;
  Change change;
  std::optional<v1::Blocked> blocked;

  // To be stored with the change, if the request is to be remembered.
  std::shared_ptr<const std::string> receipt;
  std::chrono::nanoseconds solve_time = {};
};

// Outcomes in the order in which they were solved, and the counters after the last.
struct Journal {
  std::vector<std::shared_ptr<const Outcome>> outcomes;
  Head head;
};

}  // namespace bandway
