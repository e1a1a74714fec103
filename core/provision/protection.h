// Two disjoint ways between the same nodes. The first of these steps that succeeds is the answer:
//
//   1. The best way, and the best that avoids it. Nearly always enough.
//   2. On a trap, the best way leaves no second one. A minimum-cost flow on the bare topology
//      shows where two fit, and the first way is sought clear of one of them.
//
//              a --- b           S-a-d-D is shortest, and cuts S from D.
//            /   \     \         S-a-b-D and S-c-d-D are the pair.
//          S       \     D
//            \       \ /
//              c ---- d
//
//   3. If no way can avoid some link, node or risk group, that proves there is no pair.
//   4. Otherwise branch on a risk that the two best ways share: one or the other must avoid it.
//      That is complete, and can take exponential time, so it runs on the query's budget.
#pragma once

#include <optional>

#include "core/provision/router.h"

namespace bandway {

// `working` is the cheaper. They can be placed in either order.
struct ProtectedPair {
  Way working;
  Way backup;
};

// Fills in `pair`, or says why it cannot. Both ways keep to `query`.
std::optional<Blocked> FindPair(Router& router, const Query& query, Protection kind,
                                ProtectedPair& pair);

}  // namespace bandway
