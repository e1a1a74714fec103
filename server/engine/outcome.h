#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bandway/v1/watch.pb.h"
#include "core/state/change.h"
#include "server/store/store.h"

namespace bandway {

// A point in one history.
struct Revision {
  Epoch epoch = 0;
  uint64_t number = 0;
};

// What one write came to. The solver makes it and never changes it; the store, the log, the metrics
// and the reply all read this one object.
struct Outcome {
  enum class Effect {
    kApplied,  // It happened just now, though if it was blocked, `change` is empty.
    kDryRun,   // `change` is what would have happened.
    kReplay,   // `change` is what happened when this request_id first came.
  };

  bool changed_state() const { return effect == Effect::kApplied && !change.empty(); }
  // Whether `receipt` holds the edits of `change`. It holds either those or the reply.
  bool receipt_tells_change() const { return receipt && !reply; }

  v1::Cause cause;
  Effect effect = Effect::kApplied;
  std::string caller;
  std::string request_id;

  // The network that numbers the arcs of `change`.
  std::shared_ptr<const Network> network;
  Epoch epoch = 0;
  uint64_t revision = 0;
  Change change;
  std::optional<v1::Blocked> blocked;  // Of a compute.
  int unrestored = 0;                  // Lightpaths that SetLinkState could not move.
  std::shared_ptr<const v1::NetworkUpdate> network_update;
  // The reply in wire format. Absent for a compute or a release, whose reply follows from the rest.
  std::optional<std::string> reply;

  // To be stored with the change, if the request is to be remembered.
  std::shared_ptr<const std::string> receipt;
  // To be stored before `receipt`: all earlier ones again, if links have been numbered anew.
  std::vector<std::shared_ptr<const std::string>> reissued_receipts;
  std::chrono::nanoseconds solve_time = {};
};

// Outcomes in the order in which they were solved, and the counters after the last.
struct Journal {
  std::vector<std::shared_ptr<const Outcome>> outcomes;
  Head head;
};

}  // namespace bandway
