#include "core/search/fast/round_search.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/search/fast/cut_finder.h"
#include "core/search/fast/direct_search.h"
#include "core/search/fast/front.h"

namespace bandway::fast {
namespace {

// A DirectSearch gives way to the rounds when it has visited one node in so many.
constexpr size_t kNodesPerDirectVisit = 5;
// How much more work one front may do than the other before they change over.
constexpr size_t kLead = 16;
constexpr uint64_t kWaryRequests = 8;

Cost HighestCost(const Limits& limits) {
  if (limits.conversions.value_or(kMaxNodes) >= kMaxNodes) return kNoCost;
  return (*limits.conversions + 2) * kSegment - 1;
}

template <size_t kWords>
class RoundSearchOfWidth final : public RoundSearch {
 public:
  explicit RoundSearchOfWidth(const State& state)
      : tracer_(state.network()),
        direct_(state),
        cut_(state.network()),
        ahead_(state),
        behind_(state) {}

  bool Find(const State& state, const Query& query, Distances& distances, Route& route) override {
    const size_t patience = state.network().node_count() / kNodesPerDirectVisit;
    const auto arrives = [&](const Ride&, NodeId far) { return far == query.destination; };
    route.Clear();
    if (!state.network().Connected(query.source, query.destination)) return false;
    if (TraceRide<Side::kSource>(state, query, query.source, arrives, route) ||
        direct_.Find(state, query, distances, patience, tracer_, route)) {
      return true;
    }
    // The rounds find a cut too, only slower. So it is looked for first only while blocks are
    // common.
    const bool is_cut = since_blocked_ < kWaryRequests && cut_.Separates(state, query);
    const std::optional<NodeId> middle = is_cut ? std::nullopt : Meet(state, query);
    since_blocked_ = middle ? since_blocked_ + 1 : 0;
    if (!middle) return false;
    ahead_.Read(*middle, tracer_, route);
    std::ranges::reverse(route.arcs);
    std::ranges::reverse(route.segments);
    behind_.Read(*middle, tracer_, route);
    return true;
  }

  bool Separates(const State& state, const Query& query) override {
    return cut_.Separates(state, query);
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

  Tracer<kWords> tracer_;
  DirectSearch<kWords> direct_;
  CutFinder<kWords> cut_;
  Front<kWords, Side::kSource> ahead_;
  Front<kWords, Side::kDestination> behind_;
  Meeting meeting_;
  uint64_t since_blocked_ = 0;
};

}  // namespace

std::unique_ptr<RoundSearch> RoundSearch::Create(const State& state) {
  return MakeForWidth<RoundSearch, RoundSearchOfWidth>(state.spectrum().unused_colours(), state);
}

}  // namespace bandway::fast
