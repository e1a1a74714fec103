#include "core/provision/legs.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "core/provision/violations.h"

namespace bandway {
namespace {

// The ids of old routes are of this epoch, which no real one comes near.
constexpr Epoch kOldRoutes = std::numeric_limits<Epoch>::max();

Directions DirectionsOf(const Leg& leg) {
  if (leg.front().membership.direction == leg.back().membership.direction)
    return Directions::kOneWay;
  return leg[0].membership.symmetric ? Directions::kSymmetric : Directions::kBoth;
}

bool IsBackHome(const Lightpath& lightpath) {
  return lightpath.home->arcs == lightpath.route.arcs &&
         *lightpath.home == lightpath.route.WithoutPaths();
}

// A leg that is back home in all its directions forgets its home, and violations are listed.
void Review(std::span<const LightpathId> ids, Transaction& transaction) {
  const State& state = transaction.state();
  for (const LightpathId id : ids) {
    const Lightpath& lit = *state.lightpaths().Find(id);
    if (!IsBackHome(lit)) continue;
    Leg leg = LegOf(state, lit);
    if (!std::ranges::all_of(leg, IsBackHome)) continue;
    for (Lightpath& member : leg) {
      member.home = {};
      transaction.Amend(member.id, member);
    }
  }
  ListViolations(ids, transaction);
}

}  // namespace

Leg LegOf(const State& state, const Lightpath& lightpath) {
  Leg leg;
  for (const Lightpath* member : state.MembersOf(lightpath)) {
    if (member->membership.is_backup == lightpath.membership.is_backup) leg.push_back(*member);
  }
  return leg;
}

std::vector<Leg> LegsOf(const State& state, std::span<const LightpathId> ids) {
  std::vector<const Lightpath*> lit;
  for (const LightpathId id : ids) lit.push_back(state.lightpaths().Find(id));
  const auto precedes = [](const Lightpath* one, const Lightpath* other) {
    if (CircuitNumberOf(*one) != CircuitNumberOf(*other)) return Outranks(*one, *other);
    return !one->membership.is_backup && other->membership.is_backup;
  };
  std::ranges::sort(lit, precedes);
  std::vector<Leg> legs;
  for (size_t i = 0; i < lit.size(); ++i) {
    if (i == 0 || precedes(lit[i - 1], lit[i])) legs.push_back(LegOf(state, *lit[i]));
  }
  return legs;
}

void ReleaseAndReview(std::span<const LightpathId> ids, Transaction& transaction) {
  const State& state = transaction.state();
  std::vector<LightpathId> involved;
  for (const LightpathId id : ids) {
    if (state.totals().lightpaths_violating + state.totals().lightpaths_away > 0) {
      AddInvolved(state, *state.lightpaths().Find(id), involved);
    }
    transaction.Release(id);
  }
  std::erase_if(involved, [&](LightpathId id) { return state.lightpaths().Find(id) == nullptr; });
  Review(involved, transaction);
}

LegQuery::LegQuery(const State& state, const Leg& leg, OtherLeg other_leg)
    : restrictions_(state.network(), leg[0].source(state.network()),
                    leg[0].destination(state.network()), *leg[0].constraints),
      directions_(DirectionsOf(leg)),
      mode_(leg[0].mode) {
  for (const Diversity& diversity : leg[0].constraints->diverse_from) {
    if (const Lightpath* other = state.lightpaths().Find(diversity.from)) {
      restrictions_.KeepApartFrom(other->route.arcs, diversity.kind);
    }
  }
  // Diversity binds both lightpaths, whichever asked for it.
  for (const Lightpath& member : leg) {
    for (const LightpathId id : state.ties().diverse_from(member.id)) {
      const Lightpath& other = *state.lightpaths().Find(id);
      for (const Diversity& diversity : other.constraints->diverse_from) {
        if (diversity.from == member.id)
          restrictions_.KeepApartFrom(other.route.arcs, diversity.kind);
      }
    }
  }
  avoids_more_ = restrictions_.query().excluded != nullptr;
  const Membership& own = leg[0].membership;
  if (own.protection != Protection::kNone && other_leg == OtherLeg::kAvoided) {
    const Members members = state.MembersOf(own.group);
    const auto other = std::ranges::find_if(
        members, [&](auto* member) { return member->membership.is_backup != own.is_backup; });
    avoids_other_leg_ = other != members.end();
    if (avoids_other_leg_) restrictions_.KeepApartFrom((*other)->route.arcs, own.protection);
  }
}

Query LegQuery::query() const {
  Query query = restrictions_.query();
  query.directions = directions_;
  query.mode = mode_;
  if (avoids_other_leg_) {
    query.exclusions = avoids_more_ ? "its other leg and of what is excluded" : "its other leg";
  }
  return query;
}

bool Handover::IsOldRoute(const Lightpath& lightpath) { return lightpath.id.epoch == kOldRoutes; }

void Handover::Vacate(const Lightpath& lightpath) {
  if (lightpath.state == LinkState::kDown) return transaction_.Release(lightpath.id);
  transaction_.Amend(lightpath.id, {{kOldRoutes, ++old_routes_}, lightpath.route});
}

void Handover::Light(Lightpath lightpath, Route route) {
  if (lightpath.state != LinkState::kUp && lightpath.home.empty()) {
    lightpath.home = Shared<Route>(lightpath.route.WithoutPaths());
  }
  lightpath.route = std::move(route);
  lit_.push_back(transaction_.Place(std::move(lightpath)));
}

void Handover::Light(const Leg& leg, Way way) {
  Light(leg[0], std::move(way.forward));
  if (leg.size() == 2) Light(leg[1], std::move(way.reverse));
}

void Handover::Finish() {
  for (uint64_t serial = 1; serial <= old_routes_; ++serial) {
    transaction_.Release({kOldRoutes, serial});
  }
  Review(lit_, transaction_);
  old_routes_ = 0;
  lit_.clear();
}

}  // namespace bandway
