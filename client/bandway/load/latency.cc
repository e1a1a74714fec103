#include "client/bandway/load/latency.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace bandway {
namespace {

constexpr int kPrecisionBits = 7;
constexpr double kNanosecond = 1e-9;

// A bucket is numbered by how many low bits it ignores, followed by the bits that it keeps.
size_t BucketOf(uint64_t nanoseconds) {
  const int ignored =
      std::max<int>(std::bit_width(nanoseconds), kPrecisionBits + 1) - (kPrecisionBits + 1);
  return (static_cast<size_t>(ignored) << kPrecisionBits) + (nanoseconds >> ignored);
}

uint64_t EndOf(size_t bucket) {
  const size_t ignored = std::max<size_t>(bucket >> kPrecisionBits, 1) - 1;
  return (bucket - (ignored << kPrecisionBits) + 1) << ignored;
}

}  // namespace

void LatencyHistogram::Add(double seconds) {
  const size_t bucket = BucketOf(static_cast<uint64_t>(std::max(seconds, 0.0) / kNanosecond));
  if (bucket >= buckets_.size()) buckets_.resize(bucket + 1);
  ++buckets_[bucket];
  ++count_;
  sum_ += seconds;
  max_ = std::max(max_, seconds);
}

double LatencyHistogram::Percentile(double fraction) const {
  auto left = static_cast<int64_t>(std::ceil(fraction * static_cast<double>(count_)));
  for (size_t bucket = 0; bucket < buckets_.size(); ++bucket) {
    left -= buckets_[bucket];
    if (left <= 0) return std::min(static_cast<double>(EndOf(bucket)) * kNanosecond, max_);
  }
  return max_;
}

}  // namespace bandway
