// Random numbers that a seed fixes on every machine.
//
// The C++ standard specifies its engines bit for bit, but leaves its distributions, std::shuffle
// and std::log to each library. So only the engine is used here, and the rest is done with
// integers, comparisons and arithmetic that IEEE 754 rounds exactly.
#pragma once

#include <cstdint>
#include <random>
#include <utility>
#include <vector>

namespace bandway {

class Random {
 public:
  // Each `stream` of a seed is a sequence of its own.
  explicit Random(uint64_t seed, uint64_t stream = 0);

  // Uniform over 0 to `bound` - 1. `bound` must be positive.
  uint64_t Below(uint64_t bound);
  // Uniform over [0, 1).
  double Fraction();
  // Exponential, with mean 1.
  double Exponential();

  template <typename T>
  void Shuffle(std::vector<T>& items) {
    for (size_t left = items.size(); left > 1; --left)
      std::swap(items[left - 1], items[Below(left)]);
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace bandway
