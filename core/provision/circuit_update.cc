#include "core/provision/circuit_update.h"

#include <utility>
#include <vector>

#include "core/provision/legs.h"
#include "core/provision/mover.h"
#include "core/provision/violations.h"

namespace bandway {
namespace {

std::vector<LightpathId> IdsOf(const Leg& leg) {
  std::vector<LightpathId> ids;
  for (const Lightpath& lightpath : leg) ids.push_back(lightpath.id);
  return ids;
}

void SetTerms(const CircuitUpdate& update, bool is_backup, Lightpath& lightpath) {
  lightpath.label = update.label.value_or(lightpath.label);
  lightpath.priority = update.priority.value_or(lightpath.priority);
  lightpath.pinned = update.pinned.value_or(lightpath.pinned);
  if (update.forget_home) lightpath.home = {};
  if (!update.protection) return;
  Membership& membership = lightpath.membership;
  membership.protection = *update.protection;
  membership.is_backup = is_backup;
  const LightpathId number = CircuitNumberOf(lightpath);
  const bool is_alone =
      membership.protection == Protection::kNone && membership.direction == Direction::kOneWay;
  membership.group = is_alone ? GroupId() : GroupId{number.epoch, number.serial};
}

std::optional<Blocked> AddBackup(const Leg& working, Search& search, Policy policy,
                                 Transaction& transaction) {
  const State& state = transaction.state();
  Leg backup = working;
  for (Lightpath& lightpath : backup) {
    lightpath.id = {};
    lightpath.membership.is_backup = true;
    lightpath.violations = {};
    lightpath.home = {};
  }
  const LegQuery leg_query(state, backup);
  Query query = leg_query.query();
  Budget budget;
  query.budget = budget.ForNextLightpath();
  Way way;
  const SearchResult result = search.Find(state, query, policy, way);
  if (result != SearchResult::kFound) return search.Explain(state, query, policy, result);
  backup[0].route = std::move(way.forward);
  if (backup.size() == 2) backup[1].route = std::move(way.reverse);
  for (Lightpath& lightpath : backup) transaction.Place(std::move(lightpath));
  return std::nullopt;
}

}  // namespace

absl::StatusOr<std::optional<Blocked>> UpdateCircuit(LightpathId id, const CircuitUpdate& update,
                                                     Search& search, Policy policy,
                                                     Transaction& transaction) {
  const State& state = transaction.state();
  const Members members = state.MembersOf(*state.lightpaths().Find(id));
  // A backup whose working leg was released is all that the circuit has, and takes its place.
  Leg working = LegOf(state, *members.front());
  Leg backup = HasTwoLegs(members) ? LegOf(state, *members.back()) : Leg();
  const bool stays_pinned = working[0].pinned && update.pinned.value_or(true);

  if (update.protection == Protection::kNone && !backup.empty()) {
    if (working[0].state == LinkState::kDown && backup[0].state != LinkState::kDown) {
      return absl::FailedPreconditionError(
          "only the backup carries light, so dropping it would take the circuit down; restore the "
          "working leg first, or release that by its lightpaths' ids");
    }
    ReleaseAndReview(IdsOf(std::exchange(backup, {})), transaction);
  }
  for (Leg* leg : {&working, &backup}) {
    for (Lightpath& lightpath : *leg) {
      SetTerms(update, leg == &backup, lightpath);
      transaction.Amend(lightpath.id, lightpath);
    }
  }
  ListViolations(IdsOf(working), transaction);
  if (update.protection.value_or(Protection::kNone) == Protection::kNone) return std::nullopt;
  if (backup.empty()) return AddBackup(working, search, policy, transaction);

  if (!state.lightpaths().Find(backup[0].id)->Violates(ViolationKind::kNotDisjoint)) {
    return std::nullopt;
  }
  if (stays_pinned) {
    return absl::FailedPreconditionError(
        "the backup would have to move to be disjoint, and the circuit is pinned; unpin it");
  }
  const std::vector<Unmoved> unmoved = MoveLightpaths(IdsOf(backup), search, policy, transaction);
  return unmoved.empty() ? std::nullopt : unmoved[0].blocked;
}

}  // namespace bandway
