#include "core/provision/circuit_update.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/provision/legs.h"
#include "core/provision/mover.h"
#include "core/provision/risks.h"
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
  lightpath.mode = update.mode.value_or(lightpath.mode);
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
  const Route& home = *working[0].home;
  const auto is_on_home = [&](const Risk& risk) { return risk.Hits(home.arcs); };
  // The working leg could never go back to a home that is not apart from its backup.
  if (std::ranges::any_of(
          RisksOf(state.network(), backup[0].route.arcs, backup[0].membership.protection, query),
          is_on_home)) {
    for (const Lightpath& member : working) {
      Lightpath settled = *state.lightpaths().Find(member.id);
      settled.home = {};
      transaction.Amend(member.id, std::move(settled));
    }
  }
  for (Lightpath& lightpath : backup) transaction.Place(std::move(lightpath));
  return std::nullopt;
}

// Moves `backup`, unless it is apart from the working leg as it is.
absl::StatusOr<std::optional<Blocked>> MakeDisjoint(const Leg& backup, bool is_pinned,
                                                    Search& search, Policy policy,
                                                    Transaction& transaction) {
  const auto overlaps = [&] {
    return transaction.state()
        .lightpaths()
        .Find(backup[0].id)
        ->Violates(ViolationKind::kNotDisjoint);
  };
  if (!overlaps()) return std::nullopt;
  if (is_pinned) {
    return absl::FailedPreconditionError(
        "the backup would have to move to be disjoint, and the circuit is pinned; unpin it");
  }
  const std::vector<Unmoved> unmoved = MoveLightpaths(IdsOf(backup), search, policy, transaction);
  if (!unmoved.empty()) return unmoved[0].blocked;
  if (!overlaps()) return std::nullopt;
  return Blocked{BlockReason::kNoDisjointPath,
                 "the backup has no route apart from the working leg"};
}

// Whether `backup` carries light in a direction in which `working` does not.
bool IsNeeded(const Leg& backup, const Leg& working) {
  const auto is_doubled = [&](const Lightpath& lit) {
    return std::ranges::any_of(working, [&](const Lightpath& other) {
      return other.state != LinkState::kDown &&
             other.membership.direction == lit.membership.direction;
    });
  };
  return backup[0].state != LinkState::kDown && !std::ranges::all_of(backup, is_doubled);
}

// A mode that needs no more than the present one is always accepted, since it can only help.
absl::Status CheckMode(const State& state, Lightpath lightpath, ModeId mode) {
  const std::optional<Signal>& signal = state.network().signal();
  if (!signal || signal->most_noise(mode) >= signal->most_noise(lightpath.mode)) {
    return absl::OkStatus();
  }
  lightpath.mode = mode;
  for (const Violation& violation : FindViolations(state, lightpath)) {
    if (violation.kind != ViolationKind::kNoise) continue;
    return absl::FailedPreconditionError(
        absl::StrCat("lightpath ", lightpath.id.ToString(), ": ", violation.message));
  }
  return absl::OkStatus();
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
    if (IsNeeded(backup, working)) {
      return absl::FailedPreconditionError(
          "only the backup carries light, so dropping it would take the circuit down; restore the "
          "working leg first, or release that by its lightpaths' ids");
    }
    ReleaseAndReview(IdsOf(std::exchange(backup, {})), transaction);
  }
  for (Leg* leg : {&working, &backup}) {
    for (Lightpath& lightpath : *leg) {
      BANDWAY_RETURN_IF_ERROR(CheckMode(state, lightpath, update.mode.value_or(lightpath.mode)));
      SetTerms(update, leg == &backup, lightpath);
      transaction.Amend(lightpath.id, lightpath);
    }
  }
  ListViolations(IdsOf(working), transaction);
  if (update.protection.value_or(Protection::kNone) == Protection::kNone) return std::nullopt;
  if (backup.empty()) return AddBackup(working, search, policy, transaction);
  return MakeDisjoint(backup, stays_pinned, search, policy, transaction);
}

}  // namespace bandway
