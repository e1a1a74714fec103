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

Directions DirectionsFor(bool bidirectional, bool symmetric) {
  if (symmetric) return Directions::kSymmetric;
  return bidirectional ? Directions::kBoth : Directions::kOneWay;
}

}  // namespace

Request RequestFor(NodePair pair, const CircuitTerms& terms) {
  return {.source = pair.source,
          .destination = pair.destination,
          .label = terms.label,
          .protection = terms.kind.protection,
          .bidirectional = terms.kind.is_duplex(),
          .symmetric = terms.kind.symmetric,
          .priority = terms.priority,
          .mode = terms.kind.mode};
}

Query QueryFor(NodePair pair, const CircuitKind& kind) {
  return {.source = pair.source,
          .destination = pair.destination,
          .directions = DirectionsFor(kind.bidirectional, kind.symmetric),
          .mode = kind.mode};
}

void LightCircuit(const Request& request, const ProtectedPair& found, const IdSource& ids,
                  absl::FunctionRef<void(Lightpath&&)> light) {
  const bool is_duplex = request.bidirectional || request.symmetric;
  Membership membership = {.protection = request.protection, .symmetric = request.symmetric};
  if (request.protection != Protection::kNone || is_duplex) {
    membership.group = {ids.epoch, ids.lightpaths + 1};
  }
  const auto light_one = [&](const Route& route, SharedConstraints constraints,
                             Direction direction) {
    membership.direction = direction;
    light({.route = route,
           .label = request.label,
           .constraints = std::move(constraints),
           .membership = membership,
           .pinned = request.pinned,
           .mode = request.mode,
           .priority = request.priority});
  };
  const auto light_leg = [&](const Way& way) {
    light_one(way.forward, request.constraints,
              is_duplex ? Direction::kForward : Direction::kOneWay);
    if (is_duplex) light_one(way.reverse, Reversed(request.constraints), Direction::kReverse);
  };
  light_leg(found.working);
  membership.is_backup = true;
  if (request.protection != Protection::kNone) light_leg(found.backup);
}

std::optional<Blocked> Provisioner::Find(const State& state, const Query& query,
                                         const Request& request) {
  const Policy policy = request.policy;
  const Protection kind = request.protection;
  const SearchResult result = FindPair(search_, state, query, policy, kind, found_);
  if (result == SearchResult::kFound) return std::nullopt;
  return request.explain ? ExplainNoPair(search_, state, query, policy, kind, result) : Blocked();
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
  query.directions = DirectionsFor(request.bidirectional, request.symmetric);
  Budget budget;
  for (int placed = 0; placed < request.count; ++placed) {
    query.budget = budget.ForNextLightpath();
    std::optional<Blocked> blocked = Find(state, query, request);
    if (!blocked) {
      LightCircuit(request, found_, state.ids(),
                   [&](Lightpath&& lightpath) { transaction.Place(std::move(lightpath)); });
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
