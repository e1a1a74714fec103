#include "core/search/search.h"

#include "core/search/cheapest.h"
#include "core/search/tariff.h"

namespace bandway {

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
  if (policy == Policy::kWrwa) return wrwa_.Find(state, query, route);
  if (!balanced_) balanced_ = std::make_unique<Balanced>(state);

  int64_t budget = Wrwa::kDefaultBudget / 2;
  const SearchResult result =
      balanced_->search.Find(state, query, balanced_->tariff, budget, route);
  if (result != SearchResult::kGaveUp) return result;
  // Its "none" would be no proof here, since it has no upstream move.
  const bool found = wrwa_.Find(state, query, route) == SearchResult::kFound;
  return found ? SearchResult::kFound : SearchResult::kGaveUp;
}

}  // namespace bandway
