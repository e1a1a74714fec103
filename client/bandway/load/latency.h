#pragma once

#include <cstdint>
#include <vector>

namespace bandway {

// Durations in seconds, summed up in memory that does not grow with their number. Each power of two
// is cut into 128 buckets, so a percentile is never too low, and at most 0.8% too high.
class LatencyHistogram {
 public:
  void Add(double seconds);

  int64_t count() const { return count_; }
  // These three need a count above 0.
  double mean() const { return sum_ / static_cast<double>(count_); }
  double max() const { return max_; }
  // The least duration that `fraction` of them do not pass.
  double Percentile(double fraction) const;

 private:
  std::vector<int64_t> buckets_;
  int64_t count_ = 0;
  double sum_ = 0;
  double max_ = 0;
};

}  // namespace bandway
