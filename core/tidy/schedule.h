// How long tidying goes on, and how choosy it is on the way.
//
// Each move pays a toll, which is steered so that the moves allowed are used up as the effort is.
// So the toll starts high, where only the best moves pay, and falls. A trial may also lose a
// little, and less as time goes on, as in simulated annealing.
#pragma once

#include <cstdint>

#include "core/tidy/planner.h"
#include "core/tidy/reviser.h"
#include "core/traffic/random.h"

namespace bandway::tidy {

// The least that a move must gain, on average with those that it needs.
inline constexpr int kLeastToll = kPortPrice / 5;

class Schedule {
 public:
  // For a state with `legs` that may move. `options` must outlive this.
  Schedule(const TidyOptions& options, const Network& network, int64_t legs);

  // Whether another trial is due, after `steps` in all and with `moves` planned.
  bool Next(int64_t steps, int64_t moves);
  Criterion DrawCriterion();

 private:
  const TidyOptions& options_;
  const bool shares_bands_;
  const double goal_;  // The moves to aim at.
  const double trials_;
  Random random_{1};

  int64_t trial_ = 0;
  double progress_ = 0;            // From 0 to 1.
  double level_ = 3 * kPortPrice;  // The toll when the moves are on time.
  int toll_ = 0;
};

}  // namespace bandway::tidy
