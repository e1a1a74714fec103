#include "core/planning/draft.h"

#include <algorithm>

namespace bandway::planning {

Draft::Draft(const Problem& problem)
    : problem_(&problem),
      state_(problem.lit),
      lightpath_ids_(problem.requests.size()),
      positions_(problem.requests.size()),
      crossings_(state_.network().arc_count()) {
  for (const RequestId request : IndexRange<RequestId>{problem.requests.size()}) List(request);
}

void Draft::Place(RequestId request, const Route& route) {
  Unlist(request);
  lightpath_ids_[request] = state_.Place(route);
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
    return;
  }
  lightpath(request)->route.ForEachSegment(
      [&](const Segment& segment, std::span<const ArcId> arcs) {
        const int band = state_.network().band_of(segment.wavelength);
        for (const ArcId arc : arcs) crossings_[arc].push_back({request, band});
      });
}

void Draft::Unlist(RequestId request) {
  if (!lightpath_ids_[request].valid()) {
    unplaced_[positions_[request]] = unplaced_.back();
    positions_[unplaced_.back()] = positions_[request];
    unplaced_.pop_back();
    return;
  }
  for (const ArcId arc : lightpath(request)->route.arcs) {
    *std::ranges::find(crossings_[arc], request, &Crossing::request) = crossings_[arc].back();
    crossings_[arc].pop_back();
  }
}

}  // namespace bandway::planning
