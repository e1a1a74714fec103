// The optimum of one request by trying everything, straight from the rules. It reads a snapshot
// alone and shares nothing with the searches. For networks of a few nodes only.
#pragma once

#include <compare>
#include <optional>
#include <ostream>
#include <utility>

#include "core/search/query.h"
#include "core/state/records.h"

namespace bandway::test {

// What `wrwa` minimises, in order.
struct Score {
  static Score Of(const Route& route) {
    return {route.conversions(), route.new_links(), route.hops()};
  }
  auto operator<=>(const Score&) const = default;
  friend std::ostream& operator<<(std::ostream& out, const Score& score) {
    return out << score.conversions << " conversions, " << score.new_links << " new links, "
               << score.hops << " hops";
  }

  int conversions = 0;
  int new_links = 0;
  int hops = 0;
};

// Nothing if there is no legal route. It knows nothing of via nodes.
std::optional<Score> BestScore(const Snapshot& snapshot, const Query& query);

// Of the single segments that achieve `score`, which has no conversions: the least length, and the
// lowest wavelength that has it.
std::pair<Metres, int> BestSegment(const Snapshot& snapshot, const Query& query,
                                   const Score& score);

}  // namespace bandway::test
