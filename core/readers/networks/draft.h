// What a reader finds in a file of another tool's format, before the rules that all such formats
// share turn it into a spec: naming, pairing of arcs, coordinates and lengths.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/network/spec.h"
#include "core/readers/report.h"

namespace bandway {

struct DraftNode {
  int line = 0;
  std::string id;     // As CanonicalId gives it.
  std::string label;  // As written, if there is one.
  std::optional<double> latitude;
  std::optional<double> longitude;
  std::optional<int> converters;
};

enum class LinkDirection {
  kBothWays,
  kOneWay,
  kUnstated,    // One-way if the file lists most links both ways, and otherwise both ways.
  kUndirected,  // The same, though the file says both ways. So it takes more to show otherwise.
};

struct DraftLink {
  int line = 0;
  LinkDirection direction = LinkDirection::kBothWays;
  LinkSpec spec;                            // Its ends are ids, and its name may be empty.
  std::vector<std::string> doubtful_srlgs;  // Those of its groups that may be lists: "a b".
};

// What the file says its coordinates are.
enum class Coordinates { kDegrees, kPixels, kUnstated };

struct Draft {
  // These refuse a file far past the limits on nodes and links, before it fills the memory.
  absl::Status Add(DraftNode node, const Report& report);
  absl::Status Add(DraftLink link, const Report& report);

  std::string name;
  std::vector<DraftNode> nodes;
  std::vector<DraftLink> links;
  Coordinates coordinates = Coordinates::kDegrees;
  // Whether an arc is a real fibre, so that one without an opposite cannot be made a link.
  bool arcs_are_fibres = false;
  // Whether the reader was given the ColumnNames. If not, any are refused.
  bool follows_columns = false;
  size_t listed_wavelengths = 0;  // The unavailable ones of all links.
};

// A spec that is not yet checked, and the line of each of its nodes and links.
struct LocatedSpec {
  int LineOf(const SpecProblem& problem) const;

  NetworkSpec spec;
  std::vector<int> node_lines;
  std::vector<int> link_lines;
};

// Applies those rules, which docs/networks.md lists. An error if no link is left.
absl::StatusOr<LocatedSpec> Finish(Draft draft, Report& report);

}  // namespace bandway
