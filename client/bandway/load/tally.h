#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "bandway/v1/lightpath.pb.h"
#include "client/bandway/load/latency.h"

namespace bandway {

// Counts under names, such as status codes.
using Counts = std::map<std::string, int64_t>;

// What became of one kind of operation.
struct Outcomes {
  int64_t answered() const { return latency.count(); }

  LatencyHistogram latency;  // Of those that were answered.
  int64_t failed = 0;        // Refused for good, or given up on.
  Counts failed_by_code;
};

// What became of a run.
struct Tally {
  int64_t sent() const { return requests.answered() + requests.failed; }

  Outcomes requests;  // Or pings.
  Outcomes releases;
  int64_t placed = 0;  // Requests.
  int64_t blocked = 0;
  int64_t placed_lightpaths = 0;  // One, two or four for each of `placed`.
  int64_t hops = 0;               // Of all those lightpaths.
  int64_t conversions = 0;        // Likewise.
  std::map<v1::BlockReason, int64_t> blocked_by_reason;
  Counts retries_by_code;  // Operations that were sent again, by what the try before ended in.
  // One to show: the first that was converted or, failing that, the longest.
  std::optional<v1::Lightpath> example;
  double seconds = 0;
  absl::Status first_failure;
  absl::Status gave_up;  // Why the run ended early, if it had to.
};

}  // namespace bandway
