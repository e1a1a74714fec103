#include "core/base/threads.h"

#include <algorithm>
#include <system_error>
#include <thread>
#include <vector>

namespace bandway {

int DefaultThreads() {
  return std::clamp(static_cast<int>(std::thread::hardware_concurrency()), 1, kMaxThreads);
}

void InParallel(size_t threads, absl::FunctionRef<void()> work) {
  std::vector<std::jthread> others;
  for (size_t started = 1; started < threads; ++started) {
    try {
      others.emplace_back(work);
    } catch (const std::system_error&) {
      break;
    }
  }
  work();
}

}  // namespace bandway
