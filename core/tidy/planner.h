// Plans hitless moves that make a running network cheaper. docs/tidying.md has the method.
#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include "core/provision/moves.h"
#include "core/state/state.h"

namespace bandway {

struct TidyOptions {
  // The plan is made for this many, and has fewer if no more are worth making.
  int max_moves = 1000;
  // The share by which a route may lengthen: in km where every link has a length, or else in hops.
  // None grows beyond 1 + 2 * max_stretch times the shortest way, however many plans are made.
  double max_stretch = 0.5;
  // The most steps to take, each of a few nanoseconds. Small plans take far fewer.
  int64_t effort = 4'000'000'000;
  // The cost of an optical port, where an OEO port costs 1.
  double port_cost_ratio = 0.2;
  // Once another thread sets it, the planner soon returns. What it has by then is a legal plan.
  const std::atomic<bool>* stop = nullptr;
};

struct TidyPlan {
  // Each is for one leg, and MakeMove() accepts it after those before it.
  std::vector<Move> moves;
  std::vector<double> cost_after;  // The cost of ports after each move, in OEO ports.
  Totals before;
  Totals after;
};

// The plan depends on the network, the records and the options alone.
TidyPlan PlanMoves(State state, const TidyOptions& options = {});

}  // namespace bandway
