#pragma once

#include <cstdint>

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

}  // namespace bandway
