// Sends a schedule's operations to a daemon, with many calls in flight, from one thread.
//
// Every write carries a request_id, so one whose fate is unknown (UNAVAILABLE, DEADLINE_EXCEEDED,
// CANCELLED) is sent again until it is answered. So is a release that finds the queue full, since
// nobody else would free its lightpaths. A request that finds the queue full has failed.
// Among several daemons, a call in doubt also turns the run to the next.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "client/bandway/daemons.h"
#include "client/bandway/load/schedule.h"
#include "client/bandway/load/tally.h"
#include "core/search/search.h"

namespace bandway {

struct DriverOptions {
  int concurrency = 1;  // Calls in flight.
  int batch = 1;        // The most operations in a call. With 1, Batch is not used.
  // The run ends once an operation has waited this long, and no other was answered meanwhile.
  double timeout_seconds = kDefaultPatienceSeconds;
  bool ping = false;                       // Makes a health check of each request.
  std::optional<Policy> policy;            // Absent leaves it to the daemon.
  std::shared_ptr<const Network> network;  // The daemon's. Pings need none.
};

// Called every few hundredths of a second with the tally so far. False stops the schedule; the
// calls in flight are still seen to their end.
using KeepGoing = std::function<bool(const Tally&)>;

// Returns when the schedule has no more, and every operation is answered or has failed.
Tally Drive(Daemons& daemons, const DriverOptions& options, Schedule& schedule,
            const KeepGoing& keep_going);

}  // namespace bandway
