#pragma once

#include <prometheus/metric_family.h>

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/state/change.h"
#include "core/state/circuit.h"

namespace bandway {

// How the circuits are, counted from the records alone. A change takes time in proportion to its
// edits, and a lightpath on its own that is well takes no memory.
class CircuitCensus {
 public:
  CircuitCensus() = default;
  explicit CircuitCensus(const Snapshot& snapshot);

  void Apply(const Change& change);

  // For each state but up, they name the `most_named` first pairs of priority and label.
  std::vector<prometheus::MetricFamily> Gauges(int most_named) const;

 private:
  // What StateOf() needs of a circuit's lightpaths. The arrays are by leg.
  struct Tally {
    bool empty() const { return lit[0] + lit[1] == 0; }
    CircuitState state() const;

    std::array<int, 2> lit = {};
    std::array<int, 2> down = {};
    int not_disjoint = 0;
  };

  // The higher priority sorts first.
  struct Name {
    bool operator<(const Name& other) const {
      return priority != other.priority ? priority > other.priority : label < other.label;
    }

    int32_t priority = 0;
    std::string label;
  };

  // Counts a record in (`sign` = 1) or out (-1).
  void Add(const Lightpath& lightpath, int sign);
  int64_t& count_of(CircuitState state) { return circuits_[static_cast<int>(state)]; }
  int64_t count_of(CircuitState state) const { return circuits_[static_cast<int>(state)]; }
  void AddNames(CircuitState state, int most_named, prometheus::MetricFamily& family) const;

  std::array<int64_t, 3> circuits_ = {};
  std::map<ViolationKind, int64_t> violations_;
  absl::flat_hash_map<LightpathId, Tally> tallies_;  // By CircuitNumberOf().
  // The lightpaths that keep their circuits from being up, by that number and then their own id.
  std::map<std::pair<LightpathId, LightpathId>, Name> faulty_;
};

}  // namespace bandway
