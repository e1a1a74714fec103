// Two cuts at the same moment. A pair is judged by what it darkens that neither cut does alone, or
// the worst single cut would head the ranking with every partner there is.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/audit/cuts.h"

namespace bandway::audit {

struct PairResult {
  bool operator==(const PairResult&) const = default;

  size_t first = 0;  // Positions in the ranking of single cuts. This is the lower.
  size_t second = 0;
  Counts counts;
  std::vector<Hit> only_together;  // Those that are kDark, and that neither cut alone leaves so.
};

struct Pairs {
  bool operator==(const Pairs&) const = default;

  // Without those in which one cut takes all the links of the other, or neither hits anything.
  int64_t possible = 0;
  int64_t tried = 0;
  // Those with something `only_together`, the worst first by its DarkPriorities().
  std::vector<PairResult> harmful;
};

// Tries at most `most` pairs of `singles`, which is from TryCuts() with refuges. If there are more,
// it takes first those where the most circuits flee from one cut onto the other, and then those
// of the cuts that hit the most.
Pairs TryPairs(const Subject& subject, std::span<const CutResult> singles, size_t most,
               const Crew& crew);

}  // namespace bandway::audit
