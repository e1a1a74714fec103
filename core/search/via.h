// Routes that pass given nodes in order.
//
// The cheapest walk through a via node often doubles back, which a waveband path must not:
//
//   S ---- x ---- D        S x V x D is cheapest, and passes x twice
//          |
//          V
//
// So the search is repeated, watching whatever its last answer used twice (decremental state-space
// relaxation). Each round is a relaxation of the real problem, so the first legal answer is optimal
// and no answer is a proof. The exception is a route that needs one arc or one node's converters
// twice in a legal way, after a clash there: it is missed, and the search then claims no proof.
//
// On a large mesh that can run out of budget. It then settles for a conversion at each via node.
#pragma once

#include <cstdint>

#include "core/search/label_search.h"

namespace bandway {

// kNone is a proof. A route is the best, unless it came of the exception or the last resort above.
SearchResult FindVia(LabelSearch& search, const State& state, const Query& query, int64_t& budget,
                     Route& route);

}  // namespace bandway
