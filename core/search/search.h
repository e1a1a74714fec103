// The one way in to the searches. docs/developing.md says which serves what.
#pragma once

#include <atomic>
#include <memory>

#include "absl/status/status.h"
#include "core/search/blocked.h"
#include "core/search/cost_model.h"
#include "core/search/query.h"
#include "core/state/state.h"

namespace bandway {

// Where every link has a length, that breaks the ties which a policy leaves.
enum class Policy {
  kWrwa,  // The paper's: fewest conversions, then fewest new links, then fewest hops.
  // The lowest price under CostModel::Balanced(), where a waveband path may also grow upstream. It
  // finds a route whenever kWrwa does.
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

  // On kFound, the routes of `way` are ready for State::Place(). The answer depends on the state
  // alone, not on its history.
  SearchResult Find(const State& state, const Query& query, Policy policy, Way& way);
  // The same under a cost model of the caller's own, or one from ModelOf().
  SearchResult Find(const State& state, const Query& query, const CostModel& model, Way& way);
  // Both again, for a query in one direction.
  SearchResult Find(const State& state, const Query& query, Policy policy, Route& route);
  SearchResult Find(const State& state, const Query& query, const CostModel& model, Route& route);

  // Why Find() gave `result`, which is not kFound. It takes a few more searches.
  Blocked Explain(const State& state, const Query& query, Policy policy, SearchResult result);

  // While `*stop` is true, every search gives up at once. Another thread may set it.
  void StopWhen(const std::atomic<bool>* stop);

  const CostModel& ModelOf(const Network& network, Policy policy);

 private:
  struct Engines;
  std::unique_ptr<Engines> engines_;
};

}  // namespace bandway
