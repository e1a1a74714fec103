// What `bandway simulate` was asked for. A list of several values is a sweep.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "client/bandway/circuit_flags.h"
#include "client/bandway/inputs.h"
#include "core/simulation/experiment.h"

namespace bandway::simulation {

inline constexpr int kUnlimited = NetworkOverrides::kUnlimited;

// Lists are sorted and without repeats.
struct Options {
  bool wants_advice() const {
    return advise || (!report_file.empty() && !tidies() && start_file.empty());
  }
  bool tidies() const { return !tidy_moves.empty(); }

  NetworkInput network;
  std::string start_file;       // A snapshot.
  std::vector<int> band_sizes;  // Empty for the network's own.
  bool every_band_size = false;
  std::vector<int> converters;  // Empty for the network's own.
  std::vector<Policy> policies = {Policy::kWrwa};
  std::vector<double> tidy_moves;  // Empty unless asked for.

  Pattern pattern = Pattern::kDemands;
  DemandsInput demands;
  CircuitFlags circuit;
  std::vector<int64_t> requests;
  std::vector<double> erlangs;
  std::optional<int64_t> warm_up;
  uint64_t seed = 1;

  Settings settings;
  bool paper_tables = false;
  bool advise = false;
  double blocking_margin = 0.01;

  bool json = false;
  bool csv = false;
  std::string report_file;
  std::string snapshot_file;
  std::string advised_network_file;
};

// Declares the flags on `command`. Parsing then fills in `options`, which must stay in place, and
// refuses values and combinations that make no sense whatever the files hold.
void AddFlags(CLI::App& command, Options& options);

}  // namespace bandway::simulation
