#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <optional>

namespace bandway::planning {

// The time for a step that is worth finishing. It counts from now, and has at least one second,
// even after an interruption, so that a small list is always done whole.
class Allowance {
 public:
  // Without `seconds`, only an interruption ends it.
  Allowance(std::optional<double> seconds, const std::atomic<bool>* interrupted)
      : seconds_(seconds), interrupted_(interrupted) {}

  double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  // Whether that `share` of it has passed.
  bool IsSpent(double share = 1) const {
    const bool is_interrupted = interrupted_ != nullptr && *interrupted_;
    if (!seconds_ && !is_interrupted) return false;
    return elapsed() >= share * std::max(is_interrupted ? 0 : *seconds_, 1.0);
  }

 private:
  using Clock = std::chrono::steady_clock;

  std::optional<double> seconds_;
  const std::atomic<bool>* interrupted_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace bandway::planning
