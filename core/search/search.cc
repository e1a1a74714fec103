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

struct Search::Engines {
  explicit Engines(const State& state)
      : atlas(state.network()), fast(fast::RoundSearch::Create(state)), faults(state.network()) {}

  // Returns whether a search may begin. It pays for the work that is not counted step by step.
  bool Begin(const State& state, const Query& query) const {
    constexpr int64_t kStepsPerArc = 4;
    const bool is_stopped = stop != nullptr && stop->load(std::memory_order_relaxed);
    if (query.budget != nullptr) {
      *query.budget -= kStepsPerArc * static_cast<int64_t>(state.network().arc_count());
      if (is_stopped) *query.budget = 0;
    }
    return !is_stopped;
  }

  bool KeepsLimits(const State& state, const Query& query, const Route& route) {
    resources.Reset(state.network(), query, atlas);
    return resources.Allow(route);
  }

  // The fast search overlooks limits and clashes. If its answer has neither, none is better.
  // Otherwise, or if the query is not for it, there is no result.
  std::optional<SearchResult> TryFast(const State& state, const Query& query, Route& route) {
    if (query.directions != Directions::kOneWay || !query.via.empty() ||
        !query.held_alone.empty()) {
      return std::nullopt;
    }
    if (!Begin(state, query)) return SearchResult::kGaveUp;
    if (!fast->Find(state, query, atlas.distances, route)) return SearchResult::kNone;
    if (!KeepsLimits(state, query, route)) return std::nullopt;
    // With one colour to a band, two segments that clashed could be cut short into one.
    if (state.spectrum().colours() == state.network().bands()) return SearchResult::kFound;
    Way way = {std::move(route)};
    const bool is_legal = faults.Find(state, query, way).empty();
    route = std::move(way.forward);
    return is_legal ? std::optional(SearchResult::kFound) : std::nullopt;
  }

  SearchResult FindByLabels(const State& state, Query query, const CostModel& model, Way& way) {
    const NodeId source = query.source;
    const NodeId destination = query.destination;
    if (!Begin(state, query)) return SearchResult::kGaveUp;
    if (!state.network().Connected(source, destination)) return SearchResult::kNone;
    if (!IsNearlyEmpty(state) && (fast->Separates(state, {source, destination}) ||
                                  (query.directions != Directions::kOneWay &&
                                   fast->Separates(state, {destination, source})))) {
      return SearchResult::kNone;
    }
    int64_t own_budget = kDefaultBudget;
    if (query.budget == nullptr) query.budget = &own_budget;
    if (!labels) labels.emplace(state, atlas);
    const SearchResult result =
        labels->Find({.state = state, .query = query, .model = model, .stop = stop}, way);
    // Labels do not follow a limit that is too high for them to count to.
    const bool is_over = result == SearchResult::kFound && !KeepsLimits(state, query, way.forward);
    return is_over ? SearchResult::kGaveUp : result;
  }

  const std::atomic<bool>* stop = nullptr;
  Atlas atlas;
  std::unique_ptr<fast::RoundSearch> fast;
  FaultFinder faults;
  Resources resources;
  // These are made when they are first needed.
  std::array<std::optional<CostModel>, 3> models;
  std::optional<LabelSearch> labels;
};

Search::Search(const State& state) : engines_(std::make_unique<Engines>(state)) {}
Search::Search(Search&&) noexcept = default;
Search& Search::operator=(Search&&) noexcept = default;
Search::~Search() = default;

SearchResult Search::Find(const State& state, const Query& query, Policy policy, Way& way) {
  way.reverse.Clear();
  if (query.directions == Directions::kOneWay) return Find(state, query, policy, way.forward);
  return engines_->FindByLabels(state, query, ModelOf(state.network(), policy), way);
}

SearchResult Search::Find(const State& state, const Query& query, const CostModel& model,
                          Way& way) {
  const std::optional<CostModel>& wrwa = engines_->models[static_cast<size_t>(Policy::kWrwa)];
  if (wrwa && &model == &*wrwa) return Find(state, query, Policy::kWrwa, way);
  way.reverse.Clear();
  return engines_->FindByLabels(state, query, model, way);
}

SearchResult Search::Find(const State& state, const Query& query, Policy policy, Route& route) {
  if (policy == Policy::kWrwa) {
    if (const auto result = engines_->TryFast(state, query, route)) return *result;
  }
  return Find(state, query, ModelOf(state.network(), policy), route);
}

SearchResult Search::Find(const State& state, const Query& query, const CostModel& model,
                          Route& route) {
  BANDWAY_CHECK(query.directions == Directions::kOneWay);
  Way way = {std::move(route)};
  const SearchResult result = engines_->FindByLabels(state, query, model, way);
  route = std::move(way.forward);
  return result;
}

Blocked Search::Explain(const State& state, const Query& query, Policy policy,
                        SearchResult result) {
  if (!engines_->Begin(state, query)) return {BlockReason::kSearchLimit, "the search was stopped"};
  const auto find = [&](const Query& relaxed, std::vector<Way>& legs) {
    legs.resize(1);
    return Find(state, relaxed, policy, legs[0]);
  };
  return Explainer(state, query, {find, find}).Explain(result);
}

void Search::StopWhen(const std::atomic<bool>* stop) { engines_->stop = stop; }

const CostModel& Search::ModelOf(const Network& network, Policy policy) {
  constexpr std::array kMakers = {CostModel::Wrwa, CostModel::Balanced, CostModel::Shortest};
  const auto index = static_cast<size_t>(policy);
  std::optional<CostModel>& model = engines_->models[index];
  if (!model) model = kMakers[index](network);
  return *model;
}

}  // namespace bandway
