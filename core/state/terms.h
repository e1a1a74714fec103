// The terms on which a lightpath was asked for. They stay with it, and hold wherever it is moved.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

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

// Constraints that are cheap to copy, and take no room when there are none.
class SharedConstraints {
 public:
  SharedConstraints() = default;
  explicit SharedConstraints(Constraints constraints) {
    if (constraints != None()) value_ = std::make_shared<const Constraints>(std::move(constraints));
  }

  bool empty() const { return value_ == nullptr; }
  const Constraints& operator*() const { return empty() ? None() : *value_; }
  const Constraints* operator->() const { return &**this; }
  bool operator==(const SharedConstraints& other) const {
    return value_ == other.value_ || **this == *other;
  }

 private:
  static const Constraints& None() {
    static const Constraints kNone;
    return kNone;
  }

  std::shared_ptr<const Constraints> value_;
};

enum class Direction : uint8_t { kOneWay, kForward, kReverse };

// A lightpath's place among those that were reserved as one: a protected pair, the two directions
// of a connection, or both at once.
//
// A group has the number of its first lightpath, and the others follow it. So the members are found
// without an index.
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
