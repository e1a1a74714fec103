// What can fail, and so what disjoint routes must not share. Each risk is a set of links: a node
// takes all its links with it.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/search/query.h"
#include "core/state/terms.h"

namespace bandway {

struct Risk {
  // Whether `arcs` would be hit.
  bool Hits(std::span<const ArcId> arcs) const;
  // Adds both directions of its links to `arcs`.
  void AddTo(ArcSet& arcs) const;

  std::string description;  // Such as `node "Bern"`.
  std::optional<NodeId> node;
  std::vector<LinkId> links;  // In rising order.
};

Risk RiskOf(const Network& network, NodeId node);

// The risks that a route between the ends of `other` must not share with `arcs`, the widest first.
std::vector<Risk> RisksOf(const Network& network, std::span<const ArcId> arcs, Protection kind,
                          const Query& other);

// A query with exclusions of its own, which can be added to.
class NarrowedQuery {
 public:
  NarrowedQuery(const Network& network, const Query& query)
      : query_(query),
        excluded_(query.excluded != nullptr ? *query.excluded : ArcSet(network.arc_count())) {
    query_.excluded = &excluded_;
  }
  NarrowedQuery(const NarrowedQuery&) = delete;
  NarrowedQuery& operator=(const NarrowedQuery&) = delete;

  const Query& query() const { return query_; }
  const Query& Without(LinkId link) {
    excluded_[ForwardArc(link)] = excluded_[Reverse(ForwardArc(link))] = 1;
    return query_;
  }
  const Query& Without(std::span<const Risk> risks) {
    for (const Risk& risk : risks) risk.AddTo(excluded_);
    return query_;
  }

 private:
  Query query_;
  ArcSet excluded_;
};

}  // namespace bandway
