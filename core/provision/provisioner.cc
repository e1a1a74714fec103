#include "core/provision/provisioner.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/provision/restrictions.h"

namespace bandway {
namespace {

SharedConstraints Reversed(const SharedConstraints& constraints) {
  if (constraints->via_nodes.size() < 2) return constraints;
  Constraints reversed = *constraints;
  std::ranges::reverse(reversed.via_nodes);
  return SharedConstraints(std::move(reversed));
}

void PlaceGroup(const Request& request, const ProtectedPair& found, Transaction& transaction) {
  const bool is_duplex = request.bidirectional || request.symmetric;
  Membership membership = {.protection = request.protection, .symmetric = request.symmetric};
  if (request.protection != Protection::kNone || is_duplex) {
    const IdSource& ids = transaction.state().ids();
    membership.group = {ids.epoch, ids.lightpaths + 1};
  }
  const auto light = [&](const Route& route, SharedConstraints constraints, Direction direction) {
    membership.direction = direction;
    transaction.Place({.route = route,
                       .label = request.label,
                       .constraints = std::move(constraints),
                       .membership = membership,
                       .pinned = request.pinned,
                       .mode = request.mode,
                       .priority = request.priority});
  };
  const auto place = [&](const Way& way) {
    light(way.forward, request.constraints, is_duplex ? Direction::kForward : Direction::kOneWay);
    if (is_duplex) light(way.reverse, Reversed(request.constraints), Direction::kReverse);
  };
  place(found.working);
  membership.is_backup = true;
  if (request.protection != Protection::kNone) place(found.backup);
}

}  // namespace

std::optional<Blocked> Provisioner::Find(const State& state, const Query& query,
                                         const Request& request) {
  const Policy policy = request.policy;
  const Protection kind = request.protection;
  const SearchResult result = kind == Protection::kNone
                                  ? search_.Find(state, query, policy, found_.working)
                                  : FindPair(search_, state, query, policy, kind, found_);
  if (result == SearchResult::kFound) return std::nullopt;
  if (!request.explain) return Blocked();
  return kind == Protection::kNone ? search_.Explain(state, query, policy, result)
                                   : ExplainNoPair(search_, state, query, policy, kind, result);
}

std::optional<Blocked> Provisioner::Provision(const Request& request, Transaction& transaction) {
  const State& state = transaction.state();
  Restrictions restrictions(state.network(), request.source, request.destination,
                            *request.constraints);
  for (const Diversity& diversity : request.constraints->diverse_from) {
    restrictions.KeepApartFrom(state.lightpaths().Find(diversity.from)->route.arcs, diversity.kind);
  }
  Query query = restrictions.query();
  query.mode = request.mode;
  if (request.bidirectional) query.directions = Directions::kBoth;
  if (request.symmetric) query.directions = Directions::kSymmetric;
  Budget budget;
  for (int placed = 0; placed < request.count; ++placed) {
    query.budget = budget.ForNextLightpath();
    std::optional<Blocked> blocked = Find(state, query, request);
    if (!blocked) {
      PlaceGroup(request, found_, transaction);
      continue;
    }
    blocked->placeable = placed;
    if (placed > 0) {
      blocked->message = absl::StrCat("only ", placed, " of the ", request.count,
                                      " fit; after them, ", blocked->message);
    }
    return blocked;
  }
  return std::nullopt;
}

}  // namespace bandway
