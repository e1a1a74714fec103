// Two disjoint ways between the same nodes. The first of these steps that settles it is the answer:
//
//   1. The best way, and the best that avoids it. Nearly always enough.
//   2. A minimum-cost flow on the links that have room. Without one, there is no pair. On a trap,
//      where the best way leaves no second one, it shows where two fit:
//
//              a --- b           S-a-d-D is shortest, and cuts S from D.
//            /   \     \         S-a-b-D and S-c-d-D are the pair.
//          S       \     D
//            \       \ /
//              c ---- d
//
//   3. If no way can avoid some link, node or risk group, there is no pair.
//   4. Otherwise it branches on what the two ways both want, a risk or a node's converters: one or
//      the other must yield. That is complete, and can take exponential time, so it runs on the
//      query's budget.
//
// After steps 2 and 4, each way is made the best that avoids the other.
#pragma once

#include "core/search/search.h"

namespace bandway {

// `working` is the cheaper under the policy. They can be placed in either order.
struct ProtectedPair {
  Way working;
  Way backup;
};

// Both ways keep to `query`, which must have a budget. Under Protection::kNone, there is only
// `working`.
SearchResult FindPair(Search& search, const State& state, const Query& query, Policy policy,
                      Protection kind, ProtectedPair& pair);
SearchResult FindPair(Search& search, const State& state, const Query& query,
                      const CostModel& model, Protection kind, ProtectedPair& pair);

// Why FindPair() gave `result`, which is not kFound.
Blocked ExplainNoPair(Search& search, const State& state, const Query& query, Policy policy,
                      Protection kind, SearchResult result);

}  // namespace bandway
