#include "core/planning/planner.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "core/planning/lower_bound.h"
#include "core/search/search.h"

namespace bandway::planning {
namespace {

// The lower bound gets about a twentieth of the budget, but always enough for the problem's size.
constexpr double kBoundStepsPerSecond = 2e7;
constexpr double kBoundStepsPerMove = 1e3;
constexpr double kBoundStepsPerRequestAndArc = 10;
constexpr double kFewestBoundSteps = 2e6;
constexpr double kMostBoundSteps = 2e9;

int64_t BoundSteps(const Problem& problem, const Settings& settings) {
  const double steps = settings.moves ? kBoundStepsPerMove * static_cast<double>(*settings.moves)
                                      : kBoundStepsPerSecond * *settings.seconds;
  const auto size = static_cast<double>(problem.requests.size() * problem.lit.network->arc_count());
  return static_cast<int64_t>(std::clamp(std::max(steps, kBoundStepsPerRequestAndArc * size),
                                         kFewestBoundSteps, kMostBoundSteps));
}

// Calls `place(request, route)`, which must light it on `state`, for each of `requests` that fits
// in its turn. Lighting more never makes room, so none of the others fits afterwards.
template <typename Place>
void PlaceWhatFits(const Problem& problem, const std::vector<RequestId>& requests,
                   const State& state, Place place) {
  Search search(state);
  Route route;
  absl::flat_hash_set<std::pair<NodeId, NodeId>> blocked;
  for (const RequestId request : requests) {
    const auto [source, destination] = problem.requests[request];
    if (blocked.contains({source, destination})) continue;
    if (search.Find(state, {source, destination}, Policy::kBalanced, route) ==
        SearchResult::kFound) {
      place(request, route);
    } else {
      blocked.emplace(source, destination);
    }
  }
}

std::vector<RequestId> Unplaced(const IndexedVector<RequestId, LightpathId>& lightpath_ids) {
  std::vector<RequestId> unplaced;
  for (const RequestId request : IndexRange<RequestId>{lightpath_ids.size()}) {
    if (!lightpath_ids[request].valid()) unplaced.push_back(request);
  }
  return unplaced;
}

// What was lit, followed by the new records of `state` under the ids that come next.
Snapshot Renumber(const Snapshot& lit, const State& state,
                  const IndexedVector<RequestId, LightpathId>& lightpath_ids) {
  Snapshot snapshot = lit;
  IdSource ids = State(lit).ids();
  absl::flat_hash_map<WavebandPathId, WavebandPathId> path_ids;
  for (WavebandPath& path : snapshot.waveband_paths) {
    path = *state.waveband_paths().Find(path.id);  // It may have grown.
    path_ids[path.id] = path.id;
  }
  for (const LightpathId id : lightpath_ids) {
    if (!id.valid()) continue;
    Lightpath& lightpath = snapshot.lightpaths.emplace_back(*state.lightpaths().Find(id));
    lightpath.id = ids.NextLightpath();
    for (Segment& segment : lightpath.route.segments) {
      WavebandPathId& path_id = path_ids[segment.path];
      if (!path_id.valid()) {
        snapshot.waveband_paths.push_back(*state.waveband_paths().Find(segment.path));
        snapshot.waveband_paths.back().id = path_id = ids.NextWavebandPath();
      }
      segment.path = path_id;
    }
  }
  return snapshot;
}

}  // namespace

Plan MakePlan(const Problem& problem, Settings settings) {
  const auto start = std::chrono::steady_clock::now();
  Draft draft(problem);
  PlaceWhatFits(problem, Unplaced(draft.lightpath_ids()), draft.state(),
                [&](RequestId request, const Route& route) { draft.Place(request, route); });
  Plan plan = {
      .lower_bound = LowerBound(problem, BoundSteps(problem, settings), settings.interrupted),
      .first_objective = draft.objective()};

  if (settings.seconds) {
    *settings.seconds -=
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
  Annealed best = Anneal(draft, plan.lower_bound, settings);
  State state(best.state.ToSnapshot());
  PlaceWhatFits(problem, Unplaced(best.lightpath_ids), state,
                [&](RequestId request, const Route& route) {
                  best.lightpath_ids[request] = state.Place(route);
                });

  // Placing the rest may cost more than leaving it out, and the first draft has no such rest.
  const auto unplaced = std::ssize(Unplaced(best.lightpath_ids));
  const bool improved = problem.Objective(state.totals(), unplaced) <= plan.first_objective;
  const State& chosen = improved ? state : draft.state();
  const auto& lightpath_ids = improved ? best.lightpath_ids : draft.lightpath_ids();
  plan.snapshot = Renumber(problem.lit, chosen, lightpath_ids);
  plan.totals = chosen.totals();
  plan.unplaced = Unplaced(lightpath_ids);
  plan.objective = problem.Objective(plan.totals, std::ssize(plan.unplaced));
  plan.moves = best.moves;
  plan.ending = best.ending;
  return plan;
}

}  // namespace bandway::planning
