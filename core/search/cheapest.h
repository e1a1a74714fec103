// The cheapest legal route under a Tariff. The `balanced` policy and the planner differ only in
// their tariffs.
//
// Nearly every request is settled by one PricedSearch that ignores limits and clashes (two segments
// wanting the same unused band on one arc): when its answer has neither fault, no better one
// exists. Otherwise a strict search takes over, and branches on each clash. That runs on a budget
// of steps; when the budget ends, the answer is the best legal route found by then.
#pragma once

#include <cstdint>
#include <memory>

#include "core/search/clashes.h"
#include "core/search/priced_search.h"

namespace bandway {

class Cheapest {
 public:
  // For any state of the network of `state`. It keeps its memory from call to call. Not for two
  // threads at once.
  explicit Cheapest(const State& state) : search_(PricedSearch::Create(state)) {}

  // On kFound, `route` is ready for State::Place(). `query` may have no via nodes. The search takes
  // its steps from `budget`.
  SearchResult Find(const State& state, const Query& query, const Tariff& tariff, int64_t& budget,
                    Route& route);

 private:
  std::unique_ptr<PricedSearch> search_;
  ClashResolver<SegmentBan> clashes_;
};

}  // namespace bandway
