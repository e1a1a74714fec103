// The means of work that only reads: it takes a look at the state, and then keeps out of the way.
#pragma once

#include <atomic>
#include <memory>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "server/engine/job.h"

namespace bandway {

// Has `submit` give the engine a job that runs `read` on the solver thread. Returns OK once what it
// saw is durable.
absl::Status LookThrough(absl::FunctionRef<void(std::unique_ptr<Job>)> submit,
                         absl::FunctionRef<void(const Solver&)> read);

// It must return soon after `stop` is set, and take no lock that a call could wait for.
using BackgroundWork = absl::FunctionRef<void(const std::atomic<bool>& stop)>;

// Runs `work` on a new thread of low priority, and returns once it has ended. This thread calls
// `check` meanwhile. Its first error stops the work and is returned; the result is then of no use.
absl::Status RunInBackground(BackgroundWork work, absl::FunctionRef<absl::Status()> check);

}  // namespace bandway
