#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/store/store.h"

namespace bandway {

// A point in one history.
struct Revision {
  Epoch epoch = 0;
  uint64_t number = 0;
};

// What one write came to. The solver makes it and never changes it; the store, the log, the metrics
// and the reply all read this one object.
struct Outcome : Event {
  enum class Effect {
    kApplied,  // It happened just now, though if it was blocked, `change` is empty.
    kDryRun,   // `change` is what would have happened.
    kReplay,   // `change` is what happened when this request_id first came.
  };

  bool changed_state() const { return effect == Effect::kApplied && !change.empty(); }

  Effect effect = Effect::kApplied;
  std::optional<v1::Blocked> blocked;  // Of a compute.
  int unrestored = 0;                  // Lightpaths that SetLinkState could not move.
  // The reply in wire format. Absent for a compute or a release, whose reply follows from the rest.
  std::optional<std::string> reply;

  // To be stored with the change, if the request is to be remembered.
  EncodedReceipt receipt;
  // To be stored before `receipt`: all earlier ones again, if links have new numbers or lengths.
  std::vector<EncodedReceipt> reissued_receipts;
  std::chrono::nanoseconds solve_time = {};
};

// Outcomes in the order in which they were solved, and what must be stored of them.
struct Journal {
  std::vector<std::shared_ptr<const Outcome>> outcomes;
  Commit commit;
};

}  // namespace bandway
