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
  const auto place = [&](const Way& way) {
    membership.direction = is_duplex ? Direction::kForward : Direction::kOneWay;
    transaction.Place({{}, way.forward, request.label, request.constraints, membership});
    if (!is_duplex) return;
    membership.direction = Direction::kReverse;
    transaction.Place({{}, way.reverse, request.label, Reversed(request.constraints), membership});
  };
  place(found.working);
  membership.is_backup = true;
  if (request.protection != Protection::kNone) place(found.backup);
}

}  // namespace

std::optional<Blocked> Provisioner::Provision(const Request& request, Transaction& transaction) {
  const State& state = transaction.state();
  Restrictions restrictions(state.network(), request.source, request.destination,
                            *request.constraints);
  for (const Diversity& diversity : request.constraints->diverse_from) {
    restrictions.KeepApartFrom(state.lightpaths().Find(diversity.from)->route.arcs, diversity.kind);
  }
  Query query = restrictions.query();
  Router router(search_, request.policy, transaction, request.bidirectional || request.symmetric);
  Budget budget;
  for (int placed = 0; placed < request.count; ++placed) {
    query.budget = budget.ForNextLightpath();
    std::optional<Blocked> blocked;
    if (request.protection != Protection::kNone) {
      blocked = FindPair(router, query, request.protection, found_);
    } else if (const SearchResult result = router.Find(query, found_.working);
               result != SearchResult::kFound) {
      blocked = request.explain ? router.Explain(query, result) : Blocked();
    }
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
