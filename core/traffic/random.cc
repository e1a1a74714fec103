#include "core/traffic/random.h"

#include <bit>

#include "core/base/status.h"

namespace bandway {
namespace {

std::mt19937_64 SeededEngine(uint64_t seed, uint64_t stream) {
  std::seed_seq halves = {seed, seed >> 32, stream, stream >> 32};  // It keeps 32 bits of each.
  return std::mt19937_64(halves);
}

double ToFraction(uint64_t bits) { return static_cast<double>(bits >> 11) * 0x1p-53; }

}  // namespace

Random::Random(uint64_t seed, uint64_t stream) : engine_(SeededEngine(seed, stream)) {}

uint64_t Random::Below(uint64_t bound) {
  BANDWAY_CHECK(bound > 0);
  const uint64_t mask = ~uint64_t{0} >> std::countl_zero((bound - 1) | 1);
  while (true) {
    if (const uint64_t value = engine_() & mask; value < bound) return value;
  }
}

double Random::Fraction() { return ToFraction(engine_()); }

// Von Neumann's method. A falling run that starts at x has odd length with probability exp(-x), so
// the start of such a run is the fractional part, and the runs rejected before it the whole part.
double Random::Exponential() {
  for (double whole = 0;; ++whole) {
    const uint64_t start = engine_();
    bool odd = true;
    for (uint64_t last = start, next = engine_(); next < last; last = next, next = engine_()) {
      odd = !odd;
    }
    if (odd) return whole + ToFraction(start);
  }
}

}  // namespace bandway
