// Where capacity runs out if the present traffic grows. Growth is in percent of the circuits that
// are asked for again: at 100, each has been asked for once more.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <variant>
#include <vector>

#include "core/audit/replay.h"
#include "core/simulation/estimate.h"

namespace bandway::audit {

struct GrowthOptions {
  // Absent means the first multiple of 25 at which a tenth of the new requests are blocked.
  std::optional<double> percent;
  int runs = 5;
  uint64_t seed = 1;
};

// A link, or the converters of a node.
using Resource = std::variant<LinkId, NodeId>;

// Shares and counts are means over the runs. A growth is the median, which is absent if most runs
// never come to it.
struct Bottleneck {
  bool operator==(const Bottleneck&) const = default;

  Resource resource;
  // The share in use: of the wavelengths of a link's fuller direction, or of a node's converters.
  double fill_now = 0;
  double fill_then = 0;
  std::optional<double> full_at;    // A direction has no unused band left, or no converter is free.
  std::optional<double> blocks_at;  // It is first in the way of a request.
  double blocked = 0;               // The requests that it is in the way of.
  double blame = 0;                 // The same, with each request shared among all in its way.
};

struct Growth {
  struct Step {
    bool operator==(const Step&) const = default;

    double percent = 0;
    simulation::Estimate blocked;  // The share of the requests since the step before.
  };
  bool operator==(const Growth&) const = default;

  int64_t requests = 0;  // In each run.
  double percent = 0;
  std::vector<int64_t> blocked_by_run;
  // The growth that fits before a request is blocked: the median, and the least of any run.
  std::optional<double> headroom;
  std::optional<double> least_headroom;
  std::map<BlockReason, double> blocked_by_reason;
  std::vector<Step> curve;
  // All that are ever full or in the way: by `blocks_at`, then by `blame`, and then by `full_at`.
  std::vector<Bottleneck> bottlenecks;
};

// Without requests in `demand`, nothing grows.
Growth Grow(const Subject& subject, const Demand& demand, const GrowthOptions& options,
            const Crew& crew);

}  // namespace bandway::audit
