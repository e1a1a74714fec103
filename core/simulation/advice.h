// Which band size suits a network under a load, and how many converters does each node need?
//
//   1. Simulate each band size with unlimited converters. The lowest blocking of any, plus a margin
//      that the planner will put up with, is the target.
//   2. Of the band sizes that meet the target, take the one whose ports cost least per lightpath.
//   3. Give each node a share of the converters that it used at its peak, and simulate again, for
//      shares from none to all. Take the fewest converters that still meet the target.
//
// Step 3 can save many, since a request that finds one node's converters taken converts elsewhere.
// Its answer is tried, not proven least: another spread of fewer converters may do as well.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/simulation/experiment.h"

namespace bandway::simulation {

struct Advice {
  // The chosen band size with unlimited converters.
  const Result& unlimited() const { return band_sizes.results[chosen_band_size]; }
  // The chosen band size and converters. Its network is the one to build.
  const Result& advised() const { return converter_trials[chosen_trial]; }

  // The cost of the advised network's ports over that of `roadm`, unless that has none.
  std::optional<double> CostAgainstRoadm(double port_cost_ratio) const;

  double lowest_blocking = 0;
  double blocking_target = 0;
  Outcome band_sizes;
  size_t chosen_band_size = 0;
  Result roadm;  // Bands of 1 with unlimited converters: an ordinary ROADM network.
  std::vector<Result> converter_trials;  // With more and more converters.
  size_t chosen_trial = 0;
};

// The same fibres with bands of 1 and unlimited converters.
std::shared_ptr<const Network> AsRoadmNetwork(const Network& network);

// `candidates` has a variant for each band size to consider, of one policy that uses bands, and
// with unlimited converters.
Advice Advise(const Experiment& candidates, double blocking_margin, const Settings& settings);

// At most how many requests Advise() reports to `on_progress` for each run.
int64_t AdviceRequestsPerRun(const Experiment& candidates);

// The converters of all nodes together, unless some node's are unlimited.
std::optional<int64_t> TotalConverters(const Network& network);

}  // namespace bandway::simulation
