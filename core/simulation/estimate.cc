#include "core/simulation/estimate.h"

#include <array>
#include <cmath>

namespace bandway::simulation {

std::optional<Estimate> EstimateRatio(std::span<const Sample> samples) {
  Sample sum = {0, 0};
  for (const Sample& sample : samples) {
    sum.numerator += sample.numerator;
    sum.denominator += sample.denominator;
  }
  if (sum.denominator == 0) return std::nullopt;
  const double ratio = sum.numerator / sum.denominator;
  if (samples.size() == 1) return Estimate{ratio};

  double squares = 0;
  for (const Sample& sample : samples) {
    const double residual = sample.numerator - ratio * sample.denominator;
    squares += residual * residual;
  }
  const auto runs = static_cast<double>(samples.size());
  const double standard_error = std::sqrt(squares * runs / (runs - 1)) / sum.denominator;
  return Estimate{ratio, StudentT975(samples.size() - 1) * standard_error};
}

// A library would call exp() and log(), whose last digits differ from one libm to the next.
double StudentT975(size_t degrees_of_freedom) {
  constexpr std::array kFirst = {12.7062, 4.3027, 3.1824, 2.7764, 2.5706,
                                 2.4469,  2.3646, 2.3060, 2.2622, 2.2281};
  if (degrees_of_freedom <= kFirst.size()) return kFirst[degrees_of_freedom - 1];
  // The Cornish-Fisher expansion around the normal quantile, in powers of 1 / degrees.
  const double x = 1 / static_cast<double>(degrees_of_freedom);
  return 1.959964 + x * (2.372271 + x * (2.822499 + x * (2.555850 + x * 1.589534)));
}

}  // namespace bandway::simulation
