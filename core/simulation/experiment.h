// Many runs of many variants of a network, spread over threads.
//
// Every variant, and the `minhop` baseline, is offered the same requests in run r, so differences
// between them are not luck. Runs are added up in their own order, whichever thread played them, so
// the results do not depend on the number of threads.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/simulation/estimate.h"
#include "core/simulation/run.h"

namespace bandway::simulation {

struct Variant {
  Policy policy = Policy::kWrwa;  // Has passed CheckPolicy.
  std::shared_ptr<const Network> network;
  double tidy_moves = 0;  // The most hitless moves for each request, on average.
};

struct Experiment {
  Load load;
  // At least one. They may differ only in what `minhop` does not see: the policy, the band size,
  // the converters, mid_band_drop and the tidying.
  std::vector<Variant> variants;
};

struct Settings {
  int runs = 1;
  int threads = 1;
  // The cost of an optical port, where an OEO port costs 1.
  double port_cost_ratio = 0.2;
  bool keep_final_state = false;
  RunOptions run_options;  // `on_progress` is called from all threads.
};

// How one variant did. All counts are means over the runs.
struct Result {
  Variant variant;

  // The paper's five figures.
  Estimate blocking;
  std::optional<Estimate> mean_hops;  // Of a lightpath, unless nothing was placed.
  Estimate oeo_ports;
  Estimate ooo_ports;
  std::optional<Estimate> normalized_cost;  // Unless the baseline costs nothing.

  // The cost of the ports over the lightpaths that they carry. Unlike the normalized cost, it does
  // not fall merely because more is blocked.
  std::optional<Estimate> cost_per_lightpath;
  Estimate moves_per_request;
  double placed = 0;
  double blocked = 0;
  std::map<BlockReason, double> block_reasons;

  // Of the most converters that each node had in use at once in a run: the mean and the highest.
  IndexedVector<NodeId, double> mean_peak_converters;
  NodeCounts highest_peak_converters;

  std::optional<Snapshot> final_state;  // Of run 0, if kept.
};

struct Outcome {
  Result baseline;
  std::vector<Result> results;  // One for each variant.
};

// One outcome for each experiment.
std::vector<Outcome> Simulate(std::span<const Experiment> experiments, const Settings& settings);

// At most how many requests Simulate() reports to `on_progress` for each run.
int64_t RequestsPerRun(std::span<const Experiment> experiments);

}  // namespace bandway::simulation
