#include "core/planning/placing.h"

#include <algorithm>
#include <limits>
#include <set>
#include <span>
#include <tuple>
#include <utility>

#include "core/provision/fitting.h"
#include "core/provision/provisioner.h"

namespace bandway::planning {
namespace {

// Finds routes on a state that only fills up, where what was blocked once stays so.
class Finder {
 public:
  Finder(const State& state, const Allowance& allowance)
      : state_(state), allowance_(allowance), search_(state) {}

  // Null if it is blocked, or the time is up.
  const ProtectedPair* Find(const CircuitRequest& request) {
    const CircuitKind& kind = request.terms->kind;
    const std::tuple key(request.pair.source, request.pair.destination, kind);
    if (blocked_.contains(key)) return nullptr;
    is_in_time_ = is_in_time_ && !allowance_.IsSpent();
    if (!is_in_time_) return nullptr;
    // `wrwa` packs less well, and is many times as fast.
    const bool hurries = allowance_.IsSpent(0.5);
    if ((hurries && Fits(request, Policy::kWrwa)) || Fits(request, Policy::kBalanced))
      return &found_;
    blocked_.insert(key);
    return nullptr;
  }

  bool is_in_time() const { return is_in_time_; }

 private:
  bool Fits(const CircuitRequest& request, Policy policy) {
    const CircuitKind& kind = request.terms->kind;
    Query query = QueryFor(request.pair, kind);
    Budget budget;
    query.budget = budget.ForNextLightpath();
    return FindPair(search_, state_, query, policy, kind.protection, found_) ==
           SearchResult::kFound;
  }

  const State& state_;
  const Allowance& allowance_;
  Search search_;
  ProtectedPair found_;
  std::set<std::tuple<NodeId, NodeId, CircuitKind>> blocked_;
  bool is_in_time_ = true;
};

// Lights a circuit of `old` on `state` as it is, if that is free. Returns its new id.
LightpathId Relight(const State& old, LightpathId id, State& state) {
  Transaction transaction(state);
  const LightpathId first = IdSource(state.ids()).NextLightpath();
  for (const Lightpath* member : old.MembersOf(*old.lightpaths().Find(id))) {
    absl::StatusOr<Route> route = Fit(state, member->route.WithoutPaths());
    if (!route.ok()) return {};
    Lightpath lightpath = *member;
    lightpath.id = {};
    lightpath.route = *std::move(route);
    if (lightpath.membership.group.valid())
      lightpath.membership.group = {first.epoch, first.serial};
    transaction.Place(std::move(lightpath));
  }
  transaction.Commit();
  return first;
}

// Whether one that is left out has a higher priority than one that is placed.
bool PassesOver(const Problem& problem, const Placement& placement) {
  int32_t highest_left = std::numeric_limits<int32_t>::min();
  int32_t lowest_placed = std::numeric_limits<int32_t>::max();
  for (const RequestId request : IndexRange<RequestId>{problem.requests.size()}) {
    const int32_t priority = problem.requests[request].terms->priority;
    if (placement.lightpath_ids[request].valid()) {
      lowest_placed = std::min(lowest_placed, priority);
    } else {
      highest_left = std::max(highest_left, priority);
    }
  }
  return highest_left > lowest_placed;
}

void PlaceWhatFits(const Problem& problem, std::span<const RequestId> requests, Finder& finder,
                   Placement& placement) {
  for (const RequestId request : requests) {
    if (placement.lightpath_ids[request].valid()) continue;
    if (const ProtectedPair* found = finder.Find(problem.requests[request])) {
      placement.lightpath_ids[request] = Light(problem.requests[request], *found, placement.state);
    }
  }
  placement.is_complete = finder.is_in_time();
}

// Begins again from what was lit. Each priority in turn gets its old routes where they are still
// free, and then whatever else fits.
Placement Rebuild(const Problem& problem, const Placement& old, const Allowance& allowance) {
  Placement placement = {State(problem.lit),
                         IndexedVector<RequestId, LightpathId>(problem.requests.size())};
  Finder finder(placement.state, allowance);
  const std::vector<RequestId> order = InOrderOfPriority(problem);
  const auto priority = [&](RequestId request) {
    return problem.requests[request].terms->priority;
  };
  for (auto first = order.begin(); first != order.end();) {
    const auto end =
        std::ranges::upper_bound(first, order.end(), priority(*first), std::greater(), priority);
    for (const RequestId request : std::span(first, end)) {
      const LightpathId id = old.lightpath_ids[request];
      if (id.valid()) placement.lightpath_ids[request] = Relight(old.state, id, placement.state);
    }
    PlaceWhatFits(problem, {first, end}, finder, placement);
    first = end;
  }
  return placement;
}

}  // namespace

std::vector<RequestId> Placement::Unplaced() const {
  std::vector<RequestId> unplaced;
  for (const RequestId request : IndexRange<RequestId>{lightpath_ids.size()}) {
    if (!lightpath_ids[request].valid()) unplaced.push_back(request);
  }
  return unplaced;
}

std::vector<RequestId> InOrderOfPriority(const Problem& problem) {
  std::vector<RequestId> order;
  order.reserve(problem.requests.size());
  for (const RequestId request : IndexRange<RequestId>{problem.requests.size()})
    order.push_back(request);
  std::ranges::sort(order, {}, [&](RequestId request) {
    return std::pair(-int64_t{problem.requests[request].terms->priority}, request);
  });
  return order;
}

bool PlaceFirst(Draft& draft, const Allowance& allowance) {
  Finder finder(draft.state(), allowance);
  for (const RequestId request : InOrderOfPriority(draft.problem())) {
    if (const ProtectedPair* found = finder.Find(draft.problem().requests[request])) {
      draft.Place(request, *found);
    }
  }
  return finder.is_in_time();
}

Placement PlaceTheRest(const Problem& problem, const Annealed& annealed,
                       const Allowance& allowance) {
  Placement placement = {State(annealed.state.ToSnapshot()), annealed.lightpath_ids};
  if (PassesOver(problem, placement)) return Rebuild(problem, placement, allowance);
  Finder finder(placement.state, allowance);
  PlaceWhatFits(problem, InOrderOfPriority(problem), finder, placement);
  return placement;
}

}  // namespace bandway::planning
