// One run: a stream of requests played to one policy, and what is counted on the way.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>

#include "core/simulation/placer.h"
#include "core/traffic/traffic.h"

namespace bandway::simulation {

struct Load {
  Traffic traffic;
  // How many of the first requests are made but not counted. Fewer than `traffic.requests`.
  int64_t warm_up = 0;
  // What is lit from the start and stays, if anything. Each variant's network must have room for
  // it.
  std::shared_ptr<const Snapshot> lit;
};

// Ten mean holding times' worth of requests, but at most half of them all. None for a fill.
int64_t DefaultWarmUp(const Traffic& traffic);

// What a run counted after its warm-up.
struct Tally {
  // Requests, each of which is one circuit.
  double placed = 0;
  double blocked = 0;
  double placed_lightpaths = 0;
  double hops = 0;  // Summed over those, as they were placed.
  double moves = 0;

  // What is in use: at the end of a fill, or else averaged over the time from the first counted
  // request to the last.
  double lightpaths = 0;
  double oeo_ports = 0;
  double ooo_ports = 0;

  std::map<BlockReason, int64_t> block_reasons;  // Only if asked for.
};

struct RunOptions {
  bool explain_blocks = false;
  // Told now and then how many more requests have been made.
  std::function<void(int64_t)> on_progress;
};

struct Tidying {
  double moves_per_request = 0;  // At most, on average.
  double port_cost_ratio = 0.2;
};

// Plays run number `run` of `load` to `placer`, which is at its start, on a
// network of `node_count` nodes. It ends with the last arrival; what has not left by then stays.
Tally Play(const Load& load, size_t node_count, uint64_t run, Placer& placer,
           const RunOptions& options = {}, const Tidying& tidying = {});

}  // namespace bandway::simulation
