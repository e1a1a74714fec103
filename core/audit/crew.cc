#include "core/audit/crew.h"

#include <algorithm>

#include "core/base/threads.h"

namespace bandway::audit {

void Crew::Share(size_t jobs, absl::FunctionRef<void(NextJob)> work) const {
  if (jobs == 0) return;
  std::atomic<size_t> taken = 0;
  const auto next = [&]() -> std::optional<size_t> {
    const size_t job = taken++;
    return job < jobs && !stopped() ? std::optional(job) : std::nullopt;
  };
  InParallel(std::min<size_t>(threads, jobs), [&] { work(next); });
}

}  // namespace bandway::audit
