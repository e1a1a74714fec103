// The one way in to the searches: a route for a query, under either policy.
#pragma once

#include <memory>

#include "core/search/blocked.h"
#include "core/search/query.h"
#include "core/search/wrwa.h"
#include "core/state/state.h"

namespace bandway {

enum class Policy {
  kWrwa,  // The paper's: fewest conversions, then fewest new links.
  // The lowest price under BalancedTariff(), where a waveband path may also grow upstream. It finds
  // a route whenever kWrwa does.
  kBalanced,
  kShortest,  // The least length, and then as kWrwa.
};

// FAILED_PRECONDITION, naming a link, if `policy` needs a length that is unknown.
absl::Status CheckPolicy(const Network& network, Policy policy);

class Search {
 public:
  // For any state of the network of `state`. It keeps its memory from call to call. Not for two
  // threads at once.
  explicit Search(const State& state);
  Search(Search&&) noexcept;
  Search& operator=(Search&&) noexcept;
  ~Search();

  // On kFound, `route` is ready for State::Place(). A query with via nodes or bands held alone is
  // answered as under kWrwa.
  SearchResult Find(const State& state, const Query& query, Policy policy, Route& route);

  // Why Find() gave `result`, which is not kFound.
  Blocked Explain(const State& state, const Query& query, Policy policy, SearchResult result);

 private:
  struct Balanced;

  Wrwa wrwa_;
  std::unique_ptr<Balanced> balanced_;  // Made when it is first needed.
};

}  // namespace bandway
