// Timing, and printing a figure with its spread.
#pragma once

#include <algorithm>
#include <ctime>
#include <iostream>
#include <optional>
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

// What the median of a figure must keep to.
struct Required {
  std::optional<double> least;
  std::optional<double> most;
};

// Prints a figure on a line of its own. Returns whether it is as required.
inline bool Report(const std::string& name, std::vector<double> rounds, Required required = {}) {
  std::ranges::sort(rounds);
  const double median = rounds[rounds.size() / 2];
  const bool is_met =
      median >= required.least.value_or(median) && median <= required.most.value_or(median);
  std::cout << absl::StrFormat("  %-36s %-24s", name, WithSpread(rounds));
  if (required.least) std::cout << " at least " << *required.least;
  if (required.most) std::cout << " at most " << *required.most;
  std::cout << (is_met ? "\n" : ": MISSED\n") << std::flush;
  return is_met;
}

}  // namespace bandway::test
