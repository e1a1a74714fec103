// A plan in the making: a state, and which request each of its new lightpaths serves.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/planning/problem.h"
#include "core/state/state.h"

namespace bandway::planning {

// A change to a draft, worked out but not made.
struct Revision {
  struct Assignment {
    RequestId request;
    LightpathId lightpath;  // Not valid if the request is left out.
  };

  Change change;  // Coalesced.
  std::vector<Assignment> assignments;
  double objective = 0;  // If this were the only change.
};

class Draft {
 public:
  // A request's lightpath on some arc.
  struct Crossing {
    RequestId request;
    int band;
  };

  // With no request placed. `problem` must outlive this.
  explicit Draft(const Problem& problem);

  const Problem& problem() const { return *problem_; }
  const State& state() const { return state_; }
  // For trying things out. The state must be as it was before anything else is called.
  State& scratch_state() { return state_; }
  double objective() const { return problem_->Objective(state_.totals(), std::ssize(unplaced_)); }

  const IndexedVector<RequestId, LightpathId>& lightpath_ids() const { return lightpath_ids_; }
  // Null if the request is not placed.
  const Lightpath* lightpath(RequestId request) const {
    return state_.lightpaths().Find(lightpath_ids_[request]);
  }
  const std::vector<RequestId>& unplaced() const { return unplaced_; }
  // What was lit before the plan is not among these.
  const std::vector<Crossing>& crossings(ArcId arc) const { return crossings_[arc]; }

  // `request` must not be placed yet.
  void Place(RequestId request, const Route& route);
  void Apply(const Revision& revision);

 private:
  // Counts a request in or out of the lists, by what lightpath_ids_ says of it.
  void List(RequestId request);
  void Unlist(RequestId request);

  const Problem* problem_;
  State state_;
  IndexedVector<RequestId, LightpathId> lightpath_ids_;
  std::vector<RequestId> unplaced_;
  IndexedVector<RequestId, uint32_t> positions_;  // In unplaced_.
  IndexedVector<ArcId, std::vector<Crossing>> crossings_;
};

}  // namespace bandway::planning
