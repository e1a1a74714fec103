#include "core/search/search.h"

#include <array>
#include <optional>
#include <utility>

#include "core/search/bounds/floors.h"
#include "core/search/explain/explainer.h"
#include "core/search/fast/round_search.h"
#include "core/search/labels/label_search.h"
#include "core/search/labels/resources.h"

namespace bandway {

absl::Status CheckPolicy(const Network& network, Policy policy) {
  if (policy != Policy::kShortest) return absl::OkStatus();
  return network.RequireLengths("the policy shortest cannot be followed", "choose another policy");
}

class Search::Engines {
 public:
  explicit Engines(const State& state)
      : atlas_(state.network()),
        fast_(fast::RoundSearch::Create(state)),
        faults_(state.network()) {}

  void StopWhen(const std::atomic<bool>* stop) { stop_ = stop; }

  const CostModel& ModelOf(const Network& network, Policy policy) {
    constexpr std::array kMakers = {CostModel::Wrwa, CostModel::Balanced, CostModel::Shortest};
    const auto index = static_cast<size_t>(policy);
    if (!models_[index]) models_[index] = kMakers[index](network);
    return *models_[index];
  }

  SearchResult Find(const State& state, const Query& query, Policy policy, Way& way) {
    if (policy != Policy::kWrwa || query.directions != Directions::kOneWay || !query.via.empty() ||
        !query.held_alone.empty()) {
      return Find(state, query, ModelOf(state.network(), policy), way);
    }
    // The fast search overlooks limits and clashes. If its answer has neither, none is better.
    if (!Begin(state, query)) return SearchResult::kGaveUp;
    way.reverse.Clear();
    if (!fast_->Find(state, query, atlas_.distances, way.forward)) return SearchResult::kNone;
    // With one colour to a band, two segments that clashed could be cut short into one.
    const bool may_clash = state.spectrum().colours() > state.network().bands();
    if (KeepsLimits(state, query, way) && (!may_clash || faults_.Find(state, query, way).empty())) {
      return SearchResult::kFound;
    }
    return FindByLabels(state, query, ModelOf(state.network(), policy), way);
  }

  SearchResult Find(const State& state, const Query& query, const CostModel& model, Way& way) {
    if (!Begin(state, query)) return SearchResult::kGaveUp;
    return IsCutOff(state, query) ? SearchResult::kNone : FindByLabels(state, query, model, way);
  }

  // Lets a search for one direction write to `route`, and use its memory.
  template <typename Rule>
  SearchResult Find(const State& state, const Query& query, const Rule& rule, Route& route) {
    BANDWAY_CHECK(query.directions == Directions::kOneWay);
    Way way = {std::move(route)};
    const SearchResult result = Find(state, query, rule, way);
    route = std::move(way.forward);
    return result;
  }

 private:
  // Returns whether a search may begin. It pays for the work that is not counted step by step.
  bool Begin(const State& state, const Query& query) const {
    constexpr int64_t kStepsPerArc = 4;
    const bool is_stopped = stop_ != nullptr && stop_->load(std::memory_order_relaxed);
    if (query.budget != nullptr) {
      *query.budget -= kStepsPerArc * static_cast<int64_t>(state.network().arc_count());
      if (is_stopped) *query.budget = 0;
    }
    return !is_stopped;
  }

  bool IsCutOff(const State& state, const Query& query) {
    if (!state.network().Connected(query.source, query.destination)) return true;
    if (IsNearlyEmpty(state)) return false;
    return fast_->Separates(state, {query.source, query.destination}) ||
           (query.directions != Directions::kOneWay &&
            fast_->Separates(state, {query.destination, query.source}));
  }

  bool KeepsLimits(const State& state, const Query& query, const Way& way) {
    resources_.Reset(state.network(), query, atlas_);
    return resources_.Allow(way.forward);
  }

  SearchResult FindByLabels(const State& state, Query query, const CostModel& model, Way& way) {
    int64_t own_budget = kDefaultBudget;
    if (query.budget == nullptr) query.budget = &own_budget;
    if (!labels_) labels_.emplace(state, atlas_);
    const SearchResult result =
        labels_->Find({.state = state, .query = query, .model = model, .stop = stop_}, way);
    const bool passes_huge_limit =
        result == SearchResult::kFound && !KeepsLimits(state, query, way);
    return passes_huge_limit ? SearchResult::kGaveUp : result;
  }

  const std::atomic<bool>* stop_ = nullptr;
  Atlas atlas_;
  std::unique_ptr<fast::RoundSearch> fast_;
  FaultFinder faults_;
  Resources resources_;
  // These are made when they are first needed.
  std::array<std::optional<CostModel>, 3> models_;
  std::optional<LabelSearch> labels_;
};

Search::Search(const State& state) : engines_(std::make_unique<Engines>(state)) {}
Search::Search(Search&&) noexcept = default;
Search& Search::operator=(Search&&) noexcept = default;
Search::~Search() = default;

SearchResult Search::Find(const State& state, const Query& query, Policy policy, Way& way) {
  return engines_->Find(state, query, policy, way);
}

SearchResult Search::Find(const State& state, const Query& query, Policy policy, Route& route) {
  return engines_->Find(state, query, policy, route);
}

SearchResult Search::Find(const State& state, const Query& query, const CostModel& model,
                          Route& route) {
  return engines_->Find(state, query, model, route);
}

void Search::StopWhen(const std::atomic<bool>* stop) { engines_->StopWhen(stop); }

Blocked Search::Explain(const State& state, const Query& query, Policy policy,
                        SearchResult result) {
  const auto find = [&](const Query& relaxed, std::vector<Way>& legs) {
    legs.resize(1);
    return Find(state, relaxed, policy, legs[0]);
  };
  return Explainer(state, query, {find, find}).Explain(result);
}

const CostModel& Search::ModelOf(const Network& network, Policy policy) {
  return engines_->ModelOf(network, policy);
}

}  // namespace bandway
