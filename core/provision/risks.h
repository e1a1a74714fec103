// What can fail, and so what disjoint routes must not share. Each risk is a set of links: a node
// takes all its links with it.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/search/query.h"
#include "core/state/terms.h"

namespace bandway {

struct Risk {
  // Whether `arcs` would be hit.
  bool Hits(std::span<const ArcId> arcs) const;
  // Adds both directions of its links to `arcs`.
  void AddTo(ArcSet& arcs) const;
  // Such as `node "Bern"`.
  std::string Describe(const Network& network) const;

  // With neither of these, it is one link.
  std::optional<NodeId> node;
  const std::string* srlg = nullptr;
  absl::InlinedVector<LinkId, 6> links;  // In rising order.
};

Risk RiskOf(const Network& network, NodeId node);

// The risks that a route between the ends of `other` must not share with `arcs`, the widest first.
std::vector<Risk> RisksOf(const Network& network, std::span<const ArcId> arcs, Protection kind,
                          const Query& other);

}  // namespace bandway
