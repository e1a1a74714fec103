#include "core/search/search.h"

#include "core/search/cheapest.h"
#include "core/search/tariff.h"

namespace bandway {

absl::Status CheckPolicy(const Network& network, Policy policy) {
  if (policy != Policy::kShortest) return absl::OkStatus();
  return network.RequireLengths("the policy shortest cannot be followed", "choose another policy");
}

struct Search::Balanced {
  explicit Balanced(const State& state) : tariff(BalancedTariff(state.network())), search(state) {}

  Tariff tariff;
  Cheapest search;
};

Search::Search(const State& state) : wrwa_(state) {}
Search::Search(Search&&) noexcept = default;
Search& Search::operator=(Search&&) noexcept = default;
Search::~Search() = default;

SearchResult Search::Find(const State& state, const Query& query, Policy policy, Route& route) {
  if (policy == Policy::kWrwa || !query.via.empty() || !query.held_alone.empty()) {
    return wrwa_.Find(state, query, route);
  }
  if (!balanced_) balanced_ = std::make_unique<Balanced>(state);

  // Half is left for `wrwa`.
  const int64_t share = (query.budget != nullptr ? *query.budget : Wrwa::kDefaultBudget) / 2;
  int64_t budget = share;
  const SearchResult result =
      balanced_->search.Find(state, query, balanced_->tariff, budget, route);
  if (query.budget != nullptr) *query.budget -= share - budget;
  if (result != SearchResult::kGaveUp) return result;
  // Its "none" would be no proof here, since it has no upstream move.
  const bool found = wrwa_.Find(state, query, route) == SearchResult::kFound;
  return found ? SearchResult::kFound : SearchResult::kGaveUp;
}

Blocked Search::Explain(const State& state, const Query& query, Policy policy,
                        SearchResult result) {
  return ExplainBlock(state, query, result, [&](const Query& relaxed, Route& route) {
    return Find(state, relaxed, policy, route);
  });
}

}  // namespace bandway
