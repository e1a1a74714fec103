#include "core/search/labels/label_search.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace bandway {
namespace {

// The steps to spend on the best answer, where a good one can be had for less. The larger the
// network, the smaller the hope that more would find it.
int64_t Patience(const Task& task) {
  constexpr int64_t kStepsTimesNodes = 1'000'000'000;
  const auto nodes = static_cast<int64_t>(task.state.network().node_count());
  return std::min(kStepsTimesNodes / nodes, *task.query.budget / 4);
}

// Lends a query at most `effort` of its budget, for as long as this lives.
class Ration {
 public:
  Ration(const Query& query, int64_t effort)
      : budget_(*query.budget), kept_(std::max<int64_t>(budget_ - effort, 0)) {
    budget_ -= kept_;
  }
  Ration(const Ration&) = delete;
  Ration& operator=(const Ration&) = delete;
  ~Ration() { budget_ += kept_; }

 private:
  int64_t& budget_;
  int64_t kept_;
};

// The two directions of a query, each as a query of its own.
struct Halves {
  explicit Halves(const Query& query)
      : via_back(query.via.rbegin(), query.via.rend()), forward(query), reverse(query) {
    forward.directions = reverse.directions = Directions::kOneWay;
    std::swap(reverse.source, reverse.destination);
    reverse.via = via_back;
  }

  std::vector<NodeId> via_back;
  Query forward;
  Query reverse;
};

Task With(const Task& task, const Query& query, Cost ceiling) {
  return {task.state, query, task.model, ceiling, {}, task.stop};
}

}  // namespace

SearchResult LabelSearch::Find(const Task& task, Way& way) {
  corridor_.clear();
  return task.query.directions == Directions::kBoth ? FindBothWays(task, way)
                                                    : FindAlike(task, way);
}

SearchResult LabelSearch::FindAlike(const Task& task, Way& way) {
  const SearchResult result = Refine(task, Patience(task), way);
  if (result != SearchResult::kGaveUp || corridor_.empty()) return result;
  // On the links of the last walk alone, a few conversions mend nearly any fault.
  Cost best = task.ceiling;
  for (const std::vector<ArcId>& arcs : {way.forward.arcs, corridor_}) {
    const Query narrow = InCorridor(task.state.network(), arcs, task.query);
    const Ration ration(narrow, best < task.ceiling ? Patience(task) : *narrow.budget / 2);
    const SearchResult found = Refine(With(task, narrow, best), *narrow.budget, candidate_);
    if (found != SearchResult::kFound) continue;
    std::swap(way, candidate_);
    best = task.model.CostOf(task.state, narrow, way);
  }
  return best < task.ceiling ? SearchResult::kFound : Refine(task, *task.query.budget, way);
}

SearchResult LabelSearch::FindBothWays(const Task& asked, Way& way) {
  const State& state = asked.state;
  Query query = asked.query;
  query.directions = Directions::kSymmetric;
  Cost best = kNoCeiling;
  if (const Ration half(query, *query.budget / 2);
      FindAlike(With(asked, query, best), way) == SearchResult::kFound) {
    if (query.any_will_do) return SearchResult::kFound;
    best = asked.model.CostOf(state, query, way);
  }
  flat_.grows = asked.model.grows;
  const Task task = {state, query, query.any_will_do ? flat_ : asked.model, best, {}, asked.stop};
  const auto or_best = [&](SearchResult result) {
    return best < kNoCeiling ? SearchResult::kFound : result;
  };

  query.directions = Directions::kBoth;
  unusable_.resize(state.network().arc_count());
  for (const ArcId arc : state.network().arcs()) {
    unusable_[arc] = query.Excludes(arc) || !query.HasRoomOn(state.spectrum(), arc) ? 1 : 0;
  }
  query.excluded = &unusable_;
  const Halves halves(query);
  std::array<Cost, 2> floors = {};
  for (const size_t lane : {0, 1}) {
    const Query& alone = lane == 0 ? halves.forward : halves.reverse;
    const SearchResult result = walker_->Find(With(task, alone, best - floors[0]), candidate_);
    if (result != SearchResult::kFound) return or_best(result);
    floors[lane] = task.model.CostOf(state, alone, candidate_);
    corridor_.insert(corridor_.end(), candidate_.forward.arcs.begin(),
                     candidate_.forward.arcs.end());
  }

  // The corridor is quick to search, and what it yields lowers the ceiling for the whole network.
  SearchResult result = SearchResult::kNone;
  for (const Query& within : {InCorridor(state.network(), corridor_, query), query}) {
    const Ration ration(query, best < kNoCeiling ? Patience(task) : *query.budget);
    result = FindApart(With(task, within, best), floors, candidate_);
    if (result != SearchResult::kFound) continue;
    std::swap(way, candidate_);
    best = task.model.CostOf(state, query, way);
    if (query.any_will_do || best == floors[0] + floors[1]) break;
  }
  return or_best(result);
}

SearchResult LabelSearch::FindApart(const Task& task, const std::array<Cost, 2>& floors, Way& way) {
  const Halves halves(task.query);
  if (!walker_->Survey(With(task, halves.forward, task.ceiling - floors[1]),
                       With(task, halves.reverse, task.ceiling - floors[0]))) {
    return SearchResult::kGaveUp;
  }
  return Refine(task, *task.query.budget, way);
}

SearchResult LabelSearch::Refine(const Task& task, int64_t effort, Way& way) {
  std::vector<Scarce> watched;
  std::optional<Ration> ration;
  while (watched.size() <= Scarce::kMostWatched) {
    const SearchResult result =
        walker_->Find({task.state, task.query, task.model, task.ceiling, watched, task.stop}, way);
    if (result != SearchResult::kFound) return result;
    corridor_.insert(corridor_.end(), way.forward.arcs.begin(), way.forward.arcs.end());
    const std::vector<Scarce> faults = faults_.Find(task.state, task.query, way);
    if (faults.empty()) return result;
    watched.insert(watched.end(), faults.begin(), faults.end());
    if (!ration) ration.emplace(task.query, effort);
  }
  return SearchResult::kGaveUp;
}

Query LabelSearch::InCorridor(const Network& network, std::span<const ArcId> arcs, Query query) {
  off_corridor_.assign(network.arc_count(), 1);
  for (const ArcId arc : arcs) {
    for (const ArcId either : {arc, Reverse(arc)})
      off_corridor_[either] = query.Excludes(either) ? 1 : 0;
  }
  query.excluded = &off_corridor_;
  return query;
}

}  // namespace bandway
