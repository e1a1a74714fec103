// A circuit as a list of demands or a stream of traffic asks for it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>

#include "core/base/shared.h"
#include "core/network/network.h"
#include "core/state/protection_kind.h"

namespace bandway {

// The ends of one requested circuit.
struct NodePair {
  bool operator==(const NodePair&) const = default;

  NodeId source;
  NodeId destination;
};

// What decides where a circuit can go. By default, it is one one-way lightpath.
struct CircuitKind {
  bool is_duplex() const { return bidirectional || symmetric; }
  bool is_protected() const { return protection != Protection::kNone; }
  // One, two or four.
  int lightpaths() const { return (is_duplex() ? 2 : 1) * (is_protected() ? 2 : 1); }
  auto operator<=>(const CircuitKind&) const = default;

  bool bidirectional = false;
  bool symmetric = false;  // Implies `bidirectional`.
  Protection protection = Protection::kNone;
  ModeId mode = kDefaultMode;
};

struct CircuitTerms {
  auto operator<=>(const CircuitTerms&) const = default;

  CircuitKind kind;
  int32_t priority = 0;
  std::string label;
};

struct CircuitRequest {
  bool operator==(const CircuitRequest&) const = default;

  NodePair pair;
  Shared<CircuitTerms> terms;
};

// The kind of all of `requests`, unless they differ or there are none.
inline std::optional<CircuitKind> CommonKind(std::span<const CircuitRequest> requests) {
  const auto kind = [](const CircuitRequest& request) { return request.terms->kind; };
  if (requests.empty() ||
      std::ranges::adjacent_find(requests, std::not_equal_to(), kind) != requests.end()) {
    return std::nullopt;
  }
  return kind(requests.front());
}

}  // namespace bandway
