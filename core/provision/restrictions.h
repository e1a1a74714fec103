#pragma once

#include <span>
#include <vector>

#include "absl/status/status.h"
#include "core/search/query.h"
#include "core/state/terms.h"

namespace bandway {

// Refuses constraints that name an unknown node, link or group (NOT_FOUND), contradict themselves
// or the ends (INVALID_ARGUMENT), or limit a length that is unknown (FAILED_PRECONDITION). Names
// the field.
absl::Status CheckConstraints(const Network& network, NodeId source, NodeId destination,
                              const Constraints& constraints);

// Constraints as a query, with the sets that it points to.
class Restrictions {
 public:
  // Does all but `diverse_from`, for which the caller knows the routes.
  Restrictions(const Network& network, NodeId source, NodeId destination,
               const Constraints& constraints);
  Restrictions(const Restrictions&) = delete;
  Restrictions& operator=(const Restrictions&) = delete;

  void KeepApartFrom(std::span<const ArcId> arcs, Protection kind);

  const Query& query() const { return query_; }

 private:
  ArcSet& excluded();
  void Exclude(LinkId link);

  const Network& network_;
  ArcSet excluded_;  // Stays empty while nothing is excluded.
  std::vector<NodeId> via_;
  Query query_;
};

}  // namespace bandway
