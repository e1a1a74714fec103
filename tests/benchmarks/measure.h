// Timing, and printing a figure with its spread.
#pragma once

#include <algorithm>
#include <ctime>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"

namespace bandway::test {

// The processor time that this thread spends in `work`.
template <typename Work>
double Microseconds(Work work) {
  const auto now = [] {
    timespec time = {};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return 1e6 * static_cast<double>(time.tv_sec) + 1e-3 * static_cast<double>(time.tv_nsec);
  };
  const double start = now();
  work();
  return now() - start;
}

// To three significant digits, or as a whole number.
inline std::string Rounded(double value) {
  return value < 100 ? absl::StrFormat("%.3g", value) : absl::StrFormat("%.0f", value);
}

// "median (lowest to highest)"
inline std::string WithSpread(std::vector<double> values) {
  std::ranges::sort(values);
  return absl::StrFormat("%s (%s to %s)", Rounded(values[values.size() / 2]),
                         Rounded(values.front()), Rounded(values.back()));
}

}  // namespace bandway::test
