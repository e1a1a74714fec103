#include "core/audit/crew.h"

#include <algorithm>
#include <system_error>
#include <thread>
#include <vector>

namespace bandway::audit {

void Crew::Share(size_t jobs, absl::FunctionRef<void(NextJob)> work) const {
  if (jobs == 0) return;
  std::atomic<size_t> taken = 0;
  const auto next = [&]() -> std::optional<size_t> {
    const size_t job = taken++;
    return job < jobs && !stopped() ? std::optional(job) : std::nullopt;
  };
  std::vector<std::jthread> others;
  try {
    while (others.size() + 1 < std::min<size_t>(threads, jobs)) {
      others.emplace_back([&] { work(next); });
    }
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer threads will do.
  }
  work(next);
}

}  // namespace bandway::audit
