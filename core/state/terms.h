// The terms on which a lightpath was asked for. They stay with it, and hold wherever it is moved.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/base/shared.h"
#include "core/state/id.h"

namespace bandway {

// What two routes must not share. Each kind but kNone includes links.
enum class Protection : uint8_t {
  kNone,
  kLink,
  kNode,  // Nodes, except one that is an end of both.
  kSrlg,  // Shared-risk groups.
  kNodeAndSrlg,
};

constexpr bool SeparatesNodes(Protection kind) {
  return kind == Protection::kNode || kind == Protection::kNodeAndSrlg;
}
constexpr bool SeparatesSrlgs(Protection kind) {
  return kind == Protection::kSrlg || kind == Protection::kNodeAndSrlg;
}

struct Diversity {
  bool operator==(const Diversity&) const = default;

  LightpathId from;
  Protection kind = Protection::kLink;
};

// Holds names and not numbers, because it outlives changes to the network. Something to keep away
// from that no longer exists is no obstacle.
struct Constraints {
  bool operator==(const Constraints&) const = default;

  std::vector<std::string> exclude_nodes;
  std::vector<std::string> exclude_links;
  std::vector<std::string> exclude_srlgs;
  std::vector<std::string> via_nodes;
  std::optional<int> max_hops;
  std::optional<double> max_length_km;
  std::optional<int> max_conversions;
  std::vector<Diversity> diverse_from;
};

using SharedConstraints = Shared<Constraints>;

// The terms that can cease to hold while a lightpath is lit.
enum class ViolationKind : uint8_t {
  kNotDisjoint = 1,  // From the other leg of its circuit.
  kNotDiverse,       // From a lightpath that it asked to be diverse from.
  kExcludedSrlg,
  kMaxLength,
  kReach,
  kNoise,
};

struct Violation {
  bool operator==(const Violation&) const = default;

  ViolationKind kind = ViolationKind::kNotDisjoint;
  std::string message;
};

// Each kind once at most, in rising order.
using Violations = std::vector<Violation>;

enum class Direction : uint8_t { kOneWay, kForward, kReverse };

// A lightpath's place among those that were reserved as one: a protected pair, the two directions
// of a connection, or both at once.
//
// A group has the number of its first lightpath, and those placed with it follow. So only a backup
// that was added later needs an index to be found.
struct Membership {
  static constexpr uint64_t kMaxMembers = 4;

  bool operator==(const Membership&) const = default;

  GroupId group;  // Not valid for a lightpath on its own.
  Protection protection = Protection::kNone;
  bool is_backup = false;
  Direction direction = Direction::kOneWay;
  // Whether its other direction must have the same wavelengths and conversion sites.
  bool symmetric = false;
};

}  // namespace bandway
