// Reads demands in any format of docs/demands.md, which is recognised by content.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/network/network.h"
#include "core/readers/columns.h"
#include "core/state/circuit_request.h"

namespace bandway {

// `count` circuits, at least one, between two different nodes.
struct Demand {
  NodeId source;
  NodeId destination;
  int count = 1;

  bool operator==(const Demand&) const = default;
};

// How volumes of traffic become lightpaths. At most one of the first two may be set.
struct DemandOptions {
  // What one wavelength carries, in the file's unit. Each volume is rounded up to whole lightpaths.
  std::optional<double> wavelength_capacity;
  // The lightpaths to share among the demands, in proportion to their volumes or counts.
  std::optional<int> total_lightpaths;
  // Whether the volumes of like demands between one pair are added up before they are rounded.
  bool pool = false;
  CircuitTerms terms;  // For what the file leaves out.
};

struct LoadedDemands {
  // The sum of the counts, which is from 1 to 10,000,000, and the lightpaths of those circuits.
  int64_t circuits() const;
  int64_t lightpaths() const;

  std::vector<Demand> demands;        // In the order of the file. A pair of nodes may repeat.
  std::string format;                 // Such as "list", "matrix" or "sndlib-xml".
  size_t records = 0;                 // In the file, with those that come to no lightpath.
  std::vector<std::string> warnings;  // As in LoadedNetwork.
  std::vector<std::string> assumptions;
  std::vector<Shared<CircuitTerms>> terms;  // Of each of `demands`.
};

// Loads the demands between nodes of `network`. An error reads "file:line: cause".
absl::StatusOr<LoadedDemands> LoadDemands(const std::string& path, const Network& network,
                                          const DemandOptions& options = {},
                                          const ColumnNames& columns = {});

// The same for a file's `bytes`. `file` is its name in messages.
absl::StatusOr<LoadedDemands> ParseDemands(std::string bytes, const std::string& file,
                                           const Network& network,
                                           const DemandOptions& options = {},
                                           const ColumnNames& columns = {});

}  // namespace bandway
