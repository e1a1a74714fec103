// Every combination that the options ask for, simulated.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/bandway/simulate/options.h"
#include "core/simulation/advice.h"
#include "core/simulation/experiment.h"

namespace bandway::simulation {

struct Study {
  bool is_sweep() const { return loads.size() > 1 || outcomes.front().results.size() > 1; }

  Options options;
  std::shared_ptr<const Network> network;
  std::string network_name;
  std::vector<Load> loads;        // From light to heavy.
  std::vector<Outcome> outcomes;  // One for each load, all with the same variants.
  std::vector<Advice> advice;     // One for each load, or none.
  // For the report: the first setup at the heaviest load, with more and more tidying from none.
  std::optional<Outcome> tidying;
  std::vector<std::string> warnings;
};

// Reads the files and simulates. Progress and warnings go to standard error.
absl::StatusOr<Study> RunStudy(const Options& options);

// The converters that each node has, if all have the same: a count, or kUnlimited.
std::optional<int> UniformConverters(const Network& network);

// The advice's nodes, those with the most converters first.
std::vector<NodeId> ByConverters(const Advice& advice);

}  // namespace bandway::simulation
