#include "core/planning/draft.h"

#include <algorithm>
#include <utility>

#include "core/provision/provisioner.h"

namespace bandway::planning {

LightpathId Light(const CircuitRequest& request, const ProtectedPair& found, State& state,
                  Change* change) {
  const LightpathId first = IdSource(state.ids()).NextLightpath();
  LightCircuit(RequestFor(request.pair, *request.terms), found, state.ids(),
               [&](Lightpath&& lightpath) { state.Place(std::move(lightpath), change); });
  return first;
}

Draft::Draft(const Problem& problem)
    : problem_(&problem),
      state_(problem.lit),
      lightpath_ids_(problem.requests.size()),
      shortfalls_(ShortfallsOf(problem)),
      positions_(problem.requests.size()),
      crossings_(state_.network().arc_count()) {
  for (const RequestId request : IndexRange<RequestId>{problem.requests.size()}) List(request);
}

void Draft::Place(RequestId request, const ProtectedPair& found) {
  Unlist(request);
  lightpath_ids_[request] = Light(problem_->requests[request], found, state_);
  List(request);
}

void Draft::Apply(const Revision& revision) {
  for (const Revision::Assignment& assignment : revision.assignments) Unlist(assignment.request);
  state_.Apply(revision.change, state_.ids());
  for (const auto& [request, lightpath] : revision.assignments) {
    lightpath_ids_[request] = lightpath;
    List(request);
  }
}

void Draft::List(RequestId request) {
  if (!lightpath_ids_[request].valid()) {
    positions_[request] = unplaced_.size();
    unplaced_.push_back(request);
    return shortfall_.Add(shortfalls_[request], 1);
  }
  for (int member = 0; member < members(request); ++member) {
    const Route& route = lightpath(request, member)->route;
    route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      const Crossing crossing = {
          request, static_cast<int16_t>(member),
          static_cast<int16_t>(state_.network().band_of(segment.wavelength))};
      for (const ArcId arc : arcs) crossings_[arc].push_back(crossing);
    });
  }
}

void Draft::Unlist(RequestId request) {
  if (!lightpath_ids_[request].valid()) {
    unplaced_[positions_[request]] = unplaced_.back();
    positions_[unplaced_.back()] = positions_[request];
    unplaced_.pop_back();
    return shortfall_.Add(shortfalls_[request], -1);
  }
  for (int member = 0; member < members(request); ++member) {
    for (const ArcId arc : lightpath(request, member)->route.arcs) {
      *std::ranges::find(crossings_[arc], request, &Crossing::request) = crossings_[arc].back();
      crossings_[arc].pop_back();
    }
  }
}

}  // namespace bandway::planning
