// Kolarov and Sengupta's waveband routing and wavelength assignment, solved exactly.
//
// Each segment of a route either sets up a new waveband path over arcs where its band is unused, or
// joins one existing path. Of all such routes that are legal and keep to the query, Find() returns
// the one with the fewest conversions, then the fewest new links, then the fewest hops. Remaining
// ties go to lower bands and wavelengths. The answer depends on the state alone, not its history.
//
// Nearly every request is settled by one RoundSearch. That search ignores limits and clashes (two
// segments wanting the same unused band on one arc), so when its answer has neither fault, no
// better one exists. Otherwise a LabelSearch takes over, and branches on each clash: one segment or
// the other must give way. That can take exponential time, so it runs on a budget of steps; when
// the budget ends, the answer is the best legal route found by then. Via nodes go to FindVia().
#pragma once

#include <cstdint>
#include <memory>

#include "core/search/clashes.h"
#include "core/search/label_search.h"
#include "core/search/query.h"
#include "core/search/round_search.h"
#include "core/state/state.h"

namespace bandway {

class Wrwa {
 public:
  // About a quarter of a second's work.
  static constexpr int64_t kDefaultBudget = 50'000'000;

  // A search for any state of the network of `state`. It keeps its memory from call to call, so
  // one that is used again and again allocates nothing. Not for two threads at once.
  explicit Wrwa(const State& state, int64_t budget = kDefaultBudget);

  // On kFound, `route` is ready for State::Place().
  SearchResult Find(const State& state, const Query& query, Route& route);

 private:
  SearchResult FindByLabels(const State& state, const Query& query, int64_t& budget, Route& route);

  int64_t budget_;
  Distances distances_;
  std::unique_ptr<RoundSearch> round_search_;
  std::unique_ptr<LabelSearch> label_search_;
  ClashResolver<Ban> clashes_;
};

}  // namespace bandway
