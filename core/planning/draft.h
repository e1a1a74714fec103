// A plan in the making: a state, and which request each of its new circuits serves.
//
// A circuit is known by the id of its first lightpath. Its others have the ids that follow.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/planning/problem.h"
#include "core/planning/shortfall.h"
#include "core/provision/protection.h"
#include "core/state/state.h"

namespace bandway::planning {

// The id of a circuit's lightpath number `member`, counted from 0.
inline LightpathId MemberOf(LightpathId first, int member) {
  return {first.epoch, first.serial + member};
}

// Lights a circuit for `request`, and returns its id.
LightpathId Light(const CircuitRequest& request, const ProtectedPair& found, State& state,
                  Change* change = nullptr);

// A change to a draft, worked out but not made.
struct Revision {
  struct Assignment {
    RequestId request;
    LightpathId lightpath;  // Not valid if the request is left out.
  };

  Change change;  // Coalesced.
  std::vector<Assignment> assignments;
  double objective = 0;  // The draft's, if this were the only change.
};

class Draft {
 public:
  // A request's lightpath on some arc.
  struct Crossing {
    RequestId request;
    int16_t member;
    int16_t band;
  };

  // With no request placed. `problem` must outlive this.
  explicit Draft(const Problem& problem);

  const Problem& problem() const { return *problem_; }
  const State& state() const { return state_; }
  // For trying things out. The state must be as it was before anything else is called.
  State& scratch_state() { return state_; }
  // With the penalty for priorities that are left out.
  double objective() const { return shortfall_.Penalty(*problem_, state_.totals()); }
  const Shortfall& shortfall() const { return shortfall_; }
  const Shortfall& shortfall_of(RequestId request) const { return shortfalls_[request]; }
  int members(RequestId request) const { return static_cast<int>(shortfalls_[request].lightpaths); }

  const IndexedVector<RequestId, LightpathId>& lightpath_ids() const { return lightpath_ids_; }
  // Null if the request is not placed.
  const Lightpath* lightpath(RequestId request, int member = 0) const {
    const LightpathId first = lightpath_ids_[request];
    return first.valid() ? state_.lightpaths().Find(MemberOf(first, member)) : nullptr;
  }
  const std::vector<RequestId>& unplaced() const { return unplaced_; }
  // What was lit before the plan is not among these.
  const std::vector<Crossing>& crossings(ArcId arc) const { return crossings_[arc]; }

  // `request` must not be placed yet.
  void Place(RequestId request, const ProtectedPair& found);
  void Apply(const Revision& revision);

 private:
  // Counts a request in or out of the lists, by what lightpath_ids_ says of it.
  void List(RequestId request);
  void Unlist(RequestId request);

  const Problem* problem_;
  State state_;
  IndexedVector<RequestId, LightpathId> lightpath_ids_;
  IndexedVector<RequestId, Shortfall> shortfalls_;
  Shortfall shortfall_;  // Of unplaced_.
  std::vector<RequestId> unplaced_;
  IndexedVector<RequestId, uint32_t> positions_;  // In unplaced_.
  IndexedVector<ArcId, std::vector<Crossing>> crossings_;
};

}  // namespace bandway::planning
