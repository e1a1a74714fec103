#include "core/search/round_search.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/search/cut_finder.h"
#include "core/search/direct_search.h"
#include "core/search/front.h"

namespace bandway {
namespace {

// A DirectSearch gives way to the rounds when it has visited one node in so many.
constexpr size_t kNodesPerDirectVisit = 5;
// How much more work one front may do than the other before they change over.
constexpr size_t kLead = 16;

// The shortest ride from end to end, on the lowest band.
bool FindRide(const State& state, const Query& query, Route& route) {
  std::optional<Ride> best;
  ForEachRide(state, query, query.source, [&](const Ride& ride) {
    if (ride.end != query.destination) return;
    if (!best || std::pair(ride.hops, ride.band) < std::pair(best->hops, best->band)) best = ride;
  });
  if (!best) return false;
  BackwardWriter writer(state, route);
  writer.AddRide(*best);
  writer.Finish();
  return true;
}

Cost HighestCost(const Limits& limits) {
  if (limits.conversions.value_or(kMaxNodes) >= kMaxNodes) return kNoCost;
  return (*limits.conversions + 2) * kSegment - 1;
}

template <size_t kWords>
class RoundSearchOfWidth final : public RoundSearch {
 public:
  explicit RoundSearchOfWidth(const State& state)
      : direct_(state), cut_(state.network()), ahead_(state), behind_(state) {}

  bool Find(const State& state, const Query& query, Distances& distances, Route& route) override {
    const size_t patience = state.network().node_count() / kNodesPerDirectVisit;
    if (FindRide(state, query, route) || direct_.Find(state, query, distances, patience, route)) {
      return true;
    }
    if (cut_.Separates(state, query)) return false;
    const std::optional<NodeId> middle = Meet(state, query);
    if (!middle) return false;
    route.Clear();
    ahead_.Read(*middle, route);
    std::ranges::reverse(route.arcs);
    std::ranges::reverse(route.segments);
    behind_.Read(*middle, route);
    return true;
  }

 private:
  std::optional<NodeId> Meet(const State& state, const Query& query) {
    meeting_ = {.cost = HighestCost(query.limits)};
    ahead_.Reset(state, query, behind_.arrivals(), meeting_);
    behind_.Reset(state, query, ahead_.arrivals(), meeting_);
    while (meeting_.cost >= Floor() && !ahead_.is_exhausted() && !behind_.is_exhausted()) {
      if (ahead_.effort() <= behind_.effort()) {
        ahead_.Advance(behind_.effort() + kLead, behind_.done());
      } else {
        behind_.Advance(ahead_.effort() + kLead, ahead_.done());
      }
    }
    return meeting_.node;
  }

  // A route that the fronts have not met on has a segment that neither has found.
  Cost Floor() const {
    return std::max(ahead_.floor() + behind_.done(), behind_.floor() + ahead_.done());
  }

  DirectSearch<kWords> direct_;
  CutFinder<kWords> cut_;
  Front<kWords, Side::kSource> ahead_;
  Front<kWords, Side::kDestination> behind_;
  Meeting meeting_;
};

}  // namespace

std::unique_ptr<RoundSearch> RoundSearch::Create(const State& state) {
  return MakeForWidth<RoundSearch, RoundSearchOfWidth>(state.spectrum(), state);
}

}  // namespace bandway
