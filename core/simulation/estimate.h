// Means over independent runs, with 95% confidence intervals.
#pragma once

#include <cstddef>
#include <optional>
#include <span>

namespace bandway::simulation {

struct Estimate {
  bool operator==(const Estimate&) const = default;

  double mean = 0;
  // Half the width of the interval around `mean`. One run has none.
  std::optional<double> ci95;
};

// One run's part in a ratio. For a plain mean, every denominator is 1.
struct Sample {
  double numerator = 0;
  double denominator = 1;
};

// The sum of the numerators over the sum of the denominators, or nothing if that is 0. Unlike a
// mean of each run's ratio, it is defined when only some denominators are 0. The interval is
// Student's, on the residuals numerator - ratio * denominator.
std::optional<Estimate> EstimateRatio(std::span<const Sample> samples);

// The value that Student's t exceeds with probability 0.025, to four decimals.
double StudentT975(size_t degrees_of_freedom);

}  // namespace bandway::simulation
