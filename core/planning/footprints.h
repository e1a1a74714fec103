// Tells which revisions of one draft can be made together.
//
// Each was worked out as if it were the only one. It still holds, and saves as much, after others
// that touch none of its requests and none of its bands on any arc, and leave it its converters.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "core/planning/draft.h"

namespace bandway::planning {

class Footprints {
 public:
  // Forgets the revisions so far.
  void Clear();

  // Whether `revision` can follow those claimed so far, which have been made to give `state`. If
  // so, it is claimed too.
  bool Claim(const Revision& revision, const State& state);

 private:
  bool HasConverters(const Change& change, const State& state);

  absl::flat_hash_set<uint64_t> claimed_;
  std::vector<uint64_t> wanted_;
  std::vector<std::pair<NodeId, int>> conversions_;
};

}  // namespace bandway::planning
