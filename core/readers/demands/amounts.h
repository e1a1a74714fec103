// Demands as a file gives them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/network/network.h"
#include "core/readers/demands.h"
#include "core/readers/demands/terms.h"
#include "core/readers/report.h"

namespace bandway {

struct Amounts {
  enum class Kind { kCounts, kVolumes, kUnstated };

  struct Entry {
    NodeId source;
    NodeId destination;
    int line;
    double amount;    // Above 0.
    double unit = 0;  // The Gb/s in its own unit, if it has one.
    Shared<StatedTerms> terms;
    double volume_of_each = 0;  // If the amount is a count, and a volume stands beside it.
  };

  // Counts a record, and keeps it unless it is 0. One from a node to itself is dropped with a
  // warning, as matrices of measured traffic have them.
  absl::Status Add(const Entry& entry, const Network& network, Report& report);

  // Where entries have units, makes them volumes in one unit: that of their column's name, or the
  // only one in a column of units, or else Gb/s.
  void UnifyUnits(Report& report);

  std::string format;
  Kind kind = Kind::kUnstated;
  std::string unit;  // Of the volumes, if known.
  std::vector<Entry> entries;
  size_t records = 0;
  bool follows_columns = false;       // Whether the reader was given the ColumnNames.
  std::optional<double> column_unit;  // The Gb/s in the unit that the column's name states.
  bool has_unit_column = false;
  std::string volume_column;  // The name of one that stands beside the counts, if any.
};

// Finds nodes by what a file calls them, where "3.0" is "3" and spaces do not count twice.
class NodeFinder {
 public:
  explicit NodeFinder(const Network& network);

  const Network& network() const { return network_; }
  bool Has(absl::string_view cell) const { return Lookup(cell).has_value(); }
  // An unknown name is an error that suggests near ones.
  absl::StatusOr<NodeId> Find(absl::string_view cell, int line, const Report& report) const;

 private:
  std::optional<NodeId> Lookup(absl::string_view cell) const;

  const Network& network_;
  absl::flat_hash_map<absl::string_view, NodeId> by_name_;
};

}  // namespace bandway
