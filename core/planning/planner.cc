#include "core/planning/planner.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/planning/lower_bound.h"
#include "core/planning/placing.h"

namespace bandway::planning {
namespace {

// The lower bound gets about a twentieth of the budget, but enough for the problem's size
// where that leaves half of the time.
constexpr double kBoundStepsPerSecond = 2e7;
constexpr double kMostBoundStepsPerSecondLeft = 1e8;
constexpr double kBoundStepsPerMove = 1e3;
constexpr double kBoundStepsPerRequestAndArc = 10;
constexpr double kFewestBoundSteps = 2e6;
constexpr double kMostBoundSteps = 2e9;

// `seconds_left` are of Settings::seconds.
int64_t BoundSteps(const Problem& problem, const Settings& settings, double seconds_left) {
  const auto size = static_cast<double>(problem.requests.size() * problem.lit.network->arc_count());
  double steps = std::max(kBoundStepsPerRequestAndArc * size,
                          settings.moves ? kBoundStepsPerMove * static_cast<double>(*settings.moves)
                                         : kBoundStepsPerSecond * *settings.seconds);
  if (!settings.moves) steps = std::min(steps, kMostBoundStepsPerSecondLeft * seconds_left);
  return static_cast<int64_t>(std::clamp(steps, kFewestBoundSteps, kMostBoundSteps));
}

// What was lit, followed by the new records of `placement` under the ids that come next.
Snapshot Renumber(const Snapshot& lit, const Placement& placement) {
  const State& state = placement.state;
  Snapshot snapshot = lit;
  IdSource ids = State(lit).ids();
  absl::flat_hash_map<WavebandPathId, WavebandPathId> path_ids;
  for (WavebandPath& path : snapshot.waveband_paths) {
    path = *state.waveband_paths().Find(path.id);  // It may have grown.
    path_ids[path.id] = path.id;
  }
  const auto add = [&](Lightpath lightpath, GroupId group) {
    lightpath.id = ids.NextLightpath();
    if (lightpath.membership.group.valid()) lightpath.membership.group = group;
    for (Segment& segment : lightpath.route.segments) {
      WavebandPathId& path_id = path_ids[segment.path];
      if (!path_id.valid()) {
        snapshot.waveband_paths.push_back(*state.waveband_paths().Find(segment.path));
        snapshot.waveband_paths.back().id = path_id = ids.NextWavebandPath();
      }
      segment.path = path_id;
    }
    snapshot.lightpaths.push_back(std::move(lightpath));
  };
  for (const LightpathId id : placement.lightpath_ids) {
    if (!id.valid()) continue;
    const GroupId group = {ids.epoch, ids.lightpaths + 1};
    for (const Lightpath* member : state.MembersOf(*state.lightpaths().Find(id)))
      add(*member, group);
  }
  return snapshot;
}

Shortfall ShortfallOf(const Placement& placement, const Draft& draft) {
  Shortfall shortfall;
  for (const RequestId request : placement.Unplaced())
    shortfall.Add(draft.shortfall_of(request), 1);
  return shortfall;
}

}  // namespace

Plan MakePlan(const Problem& problem, Settings settings) {
  const std::optional<double> seconds = settings.seconds;
  const Allowance allowance(seconds, settings.interrupted);
  Draft draft(problem);
  const bool tried_all = PlaceFirst(draft, allowance);
  const int64_t steps = BoundSteps(problem, settings, seconds.value_or(0) - allowance.elapsed());
  Plan plan = {
      .lower_bound = LowerBound(problem, steps, settings.interrupted),
      .first_objective = problem.Objective(draft.state().totals(), draft.shortfall().lightpaths)};

  if (seconds) settings.seconds = *seconds - allowance.elapsed();
  const Annealed annealed = Anneal(draft, plan.lower_bound, settings);
  Placement best = PlaceTheRest(
      problem, annealed,
      Allowance(seconds ? std::optional(*seconds / 10) : std::nullopt, settings.interrupted));
  // Placing the rest may cost more than leaving it out, and a finished first draft has no such
  // rest.
  if (tried_all &&
      ShortfallOf(best, draft).Penalty(problem, best.state.totals()) > draft.objective()) {
    best = {draft.state(), draft.lightpath_ids()};
  }
  plan.snapshot = Renumber(problem.lit, best);
  plan.totals = best.state.totals();
  plan.unplaced = best.Unplaced();
  plan.is_complete = best.is_complete;
  plan.objective = problem.Objective(plan.totals, ShortfallOf(best, draft).lightpaths);
  plan.moves = annealed.moves;
  plan.ending = annealed.ending;
  return plan;
}

}  // namespace bandway::planning
