// Why a request is blocked. The first of these that holds is the reason:
//
//   1. Links that are missing, not up or full cut its ends apart.
//   2. More converters would place it.
//   3. One leg fits, but not the pair that protection needs.
//   4. It would fit without some constraint.
//   5. Bands or the network's reach are in the way.
//
// Each is proven, most of them by a search for the request with something relaxed. Those searches
// share the query's budget. If one gives up, the explanation says so and claims nothing.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/search/blocked.h"
#include "core/search/query.h"

namespace bandway {

class Explainer {
 public:
  using FindLegs = absl::FunctionRef<SearchResult(const Query&, std::vector<Way>&)>;

  // What was asked for.
  struct Subject {
    FindLegs find;
    FindLegs find_one_leg;  // The same, unless it is a pair.
    std::string pair;       // Such as "two node-disjoint routes". Empty for one leg.
  };

  Explainer(const State& state, const Query& query, Subject subject);
  Explainer(const Explainer&) = delete;
  Explainer& operator=(const Explainer&) = delete;

  // Why the subject's search gave `result`, which is not kFound.
  Blocked Explain(SearchResult result);

 private:
  struct Limit;

  std::optional<Blocked> ByLinks() const;
  std::optional<Blocked> ByConverters();
  std::optional<Blocked> ByDisjointness();
  std::optional<Blocked> ByConstraints();
  Blocked ByBandsOrReach();
  Blocked ByCut(BlockReason reason, const char* fault, std::vector<ArcId> cut) const;
  // Names the one constraint, if there is one, without which the subject would fit.
  std::optional<Blocked> ByOneConstraint();
  // Such as "max_hops 2; the least that would do is 3", if some higher `limit` would.
  std::optional<std::string> Loosen(const Limit& limit);

  // Whether `find` has an answer, which it leaves in `legs_`. It need not be the `best`.
  bool Fits(FindLegs find, Query query, bool best = false);
  // `query` with as many converters as it wants, and no constraints unless `constrained`.
  Query Generous(bool constrained) const;
  std::string Wanted() const;

  const State& state_;
  const Network& network_;
  Query query_;
  const Subject subject_;
  int64_t own_budget_ = kDefaultBudget;
  std::vector<Way> legs_;
  bool gave_up_ = false;
};

}  // namespace bandway
