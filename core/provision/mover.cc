#include "core/provision/mover.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/provision/legs.h"
#include "core/provision/restoration.h"
#include "core/provision/violations.h"

namespace bandway {
namespace {

// Moves legs that carry light. All are made before any is broken.
class LiveMover {
 public:
  LiveMover(Search& search, Policy policy, Transaction& transaction, Stayed& stayed)
      : search_(search),
        // The prices of `balanced` count the old route as load, so they cannot compare the two.
        policy_(policy == Policy::kShortest ? policy : Policy::kWrwa),
        transaction_(transaction),
        state_(transaction.state()),
        handover_(transaction),
        stayed_(stayed) {}

  // `legs` are in the order of LegsOf().
  void Run(std::span<const Leg> legs) {
    for (size_t i = 0; i < legs.size(); ++i) {
      if (i + 1 < legs.size() && CircuitNumberOf(legs[i][0]) == CircuitNumberOf(legs[i + 1][0])) {
        MoveBoth(legs[i], legs[i + 1]);
        ++i;
      } else {
        MoveOne(legs[i]);
      }
    }
    handover_.Finish();
  }

 private:
  // If the legs are not disjoint, the backup gives way, and failing that both move.
  void MoveBoth(const Leg& working, const Leg& backup) {
    const bool are_disjoint = !working[0].Violates(ViolationKind::kNotDisjoint);
    const bool first_moved = MoveOne(are_disjoint ? working : backup);
    const bool second_moved = MoveOne(are_disjoint ? backup : working);
    if (are_disjoint || first_moved || second_moved) return;

    const auto alike = [](const Lightpath& one, const Lightpath& other) {
      return one.constraints == other.constraints &&
             one.membership.direction == other.membership.direction;
    };
    if (!std::ranges::equal(working, backup, alike)) return;
    // As one leg, so that both stay apart from all that either must.
    Leg both = working;
    both.insert(both.end(), backup.begin(), backup.end());
    const LegQuery leg_query(state_, both, LegQuery::OtherLeg::kIgnored);
    Query query = leg_query.query();
    int64_t budget = kDefaultBudget;
    query.budget = &budget;
    ProtectedPair pair;
    const Protection kind = working[0].membership.protection;
    if (FindPair(search_, state_, query, policy_, kind, pair) != SearchResult::kFound) return;
    HandOver(working, std::move(pair.working));
    HandOver(backup, std::move(pair.backup));
  }

  bool MoveOne(const Leg& leg) {
    const bool must_move = leg[0].state != LinkState::kUp ||
                           std::ranges::any_of(leg, [this](const Lightpath& lightpath) {
                             return !FindViolations(state_, lightpath).empty();
                           });
    const std::vector<BandOnArc> held_alone = HeldAlone(leg);
    const LegQuery leg_query(state_, leg);
    Query query = leg_query.query();
    query.held_alone = held_alone;
    int64_t budget = kDefaultBudget;
    query.budget = &budget;
    Way way;
    const SearchResult result = search_.Find(state_, query, policy_, way);
    if (result == SearchResult::kFound && (must_move || IsCheaper(way, leg, query))) {
      HandOver(leg, std::move(way));
      return true;
    }
    std::optional<Blocked> blocked;
    if (must_move || result == SearchResult::kGaveUp) {
      query.budget = explanations_.ForNextLightpath();
      blocked = search_.Explain(state_, query, policy_, result);
    }
    for (const Lightpath& lightpath : leg) stayed_[lightpath.id] = blocked;
    return false;
  }

  void HandOver(const Leg& leg, Way way) {
    for (const Lightpath& lightpath : leg) {
      handover_.Vacate(lightpath);
      stayed_.erase(lightpath.id);
    }
    handover_.Light(leg, std::move(way));
  }

  std::vector<BandOnArc> HeldAlone(const Leg& leg) {
    Transaction trial(&transaction_);
    for (const Lightpath& member : leg) trial.Release(member.id);
    std::vector<BandOnArc> freed;
    for (const Edit<WavebandPath>& edit : trial.change().waveband_paths) {
      for (const ArcId arc : edit.before->arcs) {
        if (!state_.spectrum().IsBandInUse(arc, edit.before->band)) {
          freed.push_back({arc, edit.before->band});
        }
      }
    }
    std::ranges::sort(freed);
    return freed;
  }

  bool IsCheaper(const Way& way, const Leg& leg, const Query& query) const {
    const CostModel& model = search_.ModelOf(state_.network(), policy_);
    Cost present = 0;
    for (const Lightpath& member : leg) present += model.CostOf(state_, query, member.route);
    return model.CostOf(state_, query, way) < present;
  }

  Search& search_;
  const Policy policy_;
  Transaction& transaction_;
  const State& state_;
  Handover handover_;
  Stayed& stayed_;
  Budget explanations_;
};

}  // namespace

std::vector<Unmoved> MoveLightpaths(std::span<const LightpathId> ids, Search& search, Policy policy,
                                    Transaction& transaction) {
  const State& state = transaction.state();
  std::vector<LightpathId> dead;
  std::vector<LightpathId> live;
  for (const LightpathId id : ids) {
    (state.lightpaths().Find(id)->state == LinkState::kDown ? dead : live).push_back(id);
  }
  Stayed stayed = RestoreLegs(LegsOf(state, dead), search, policy, transaction);
  LiveMover(search, policy, transaction, stayed).Run(LegsOf(state, live));

  std::vector<Unmoved> unmoved;
  for (const LightpathId id : ids) {
    if (const auto why = stayed.find(id); why != stayed.end()) unmoved.push_back({id, why->second});
  }
  return unmoved;
}

Restoration Restore(std::span<const LightpathId> hit, Search& search, Policy policy,
                    Transaction& transaction) {
  const State& state = transaction.state();
  std::set<LightpathId> due;
  for (const LightpathId id : hit) {
    const Lightpath& lightpath = *state.lightpaths().Find(id);
    if (lightpath.state == LinkState::kUp || !due.insert(id).second) continue;
    const Members members = state.MembersOf(lightpath);
    if (StateOf(members) != CircuitState::kDown) continue;
    for (const Lightpath* member : members) due.insert(member->id);
  }
  Restoration restoration;
  std::vector<LightpathId> movable;
  std::set<LightpathId> draining;
  for (const LightpathId id : due) {
    if (state.lightpaths().Find(id)->state == LinkState::kDraining) draining.insert(id);
    if (!state.lightpaths().Find(id)->pinned) {
      movable.push_back(id);
      continue;
    }
    const Blocked pinned = {BlockReason::kConstraints,
                            "its circuit is pinned, so only a Reroute that names it moves it"};
    restoration.unmoved.push_back({id, pinned, /*pinned=*/true});
  }
  std::vector<Unmoved> unmoved = MoveLightpaths(movable, search, policy, transaction);
  for (const LightpathId id : movable) {
    if (!std::ranges::binary_search(unmoved, id, {}, &Unmoved::id)) restoration.moved.push_back(id);
  }
  // A draining leg keeps its old route until the end, so nobody has had a chance of that.
  if (std::ranges::any_of(restoration.moved, [&](auto id) { return draining.contains(id); })) {
    for (Unmoved& stayed : unmoved) {
      if (stayed.blocked->reason == BlockReason::kNoRoute) continue;
      stayed.blocked->message += "; others have left since, so repeat the call to try again";
    }
  }
  std::ranges::move(unmoved, std::back_inserter(restoration.unmoved));
  std::ranges::sort(restoration.unmoved, {}, &Unmoved::id);
  return restoration;
}

}  // namespace bandway
