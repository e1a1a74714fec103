// One move of the planner: take out a few circuits, route them anew, and see what that saves.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/planning/draft.h"
#include "core/planning/ruin.h"
#include "core/search/search.h"

namespace bandway::planning {

struct Move {
  uint64_t seed = 0;
  double slack = 0;  // By how much the objective may rise.
  IdSource ids;      // For what the move makes. No other move issues the same.
};

// The most ids of each kind that one move can issue.
inline constexpr uint64_t kIdsPerMove = kMaxRequestsInMove * kMaxNodes;

class Mover {
 public:
  // `draft` must outlive this.
  explicit Mover(Draft& draft);

  // Nothing if the move changes nothing or costs too much. The outcome depends only on `move` and
  // the draft, which is left as it was.
  std::optional<Revision> Try(const Move& move);

 private:
  // Routes `requests`, whose lightpaths have just been released into `revision_`. Returns whether
  // that changes anything, with the objective still at most `limit`.
  bool Reroute(const std::vector<RequestId>& requests, const CostModel& model, double limit);

  Draft& draft_;
  Ruin ruin_;
  Search search_;
  std::vector<CostModel> models_;
  ProtectedPair found_;
  Revision revision_;
};

}  // namespace bandway::planning
