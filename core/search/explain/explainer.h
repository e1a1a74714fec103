// Why a request is blocked. The first of these that holds is the reason:
//
//   1. Links that are missing, not up or full cut its ends apart.
//   2. More converters would place it.
//   3. One leg fits, but not the pair that protection needs.
//   4. It would fit without some constraint.
//   5. Bands, noise or the network's reach are in the way.
//
// Whichever it is, if a sturdier signal would be enough too, the explanation says how sturdy.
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

  Blocked BySearching();
  std::optional<Blocked> ByLinks() const;
  std::optional<Blocked> ByConverters();
  std::optional<Blocked> ByDisjointness();
  std::optional<Blocked> ByConstraints();
  Blocked ByBandsOrSignal();
  Blocked ByCut(BlockReason reason, const char* fault, std::vector<ArcId> cut) const;
  // Names the one constraint, if there is one, without which the subject would fit.
  std::optional<Blocked> ByOneConstraint();
  // Such as "max_hops 2; the least that would do is 3", if some higher `limit` would.
  std::optional<std::string> Loosen(const Limit& limit);
  // The least `limit` with which the subject fits, if any. After `gave_up_`, less may do.
  std::optional<int64_t> LeastEnough(const Limit& limit);
  void AddLeastNoise(Blocked& blocked);
  // Such as `mode "fast", which needs 19 dB with the margin`.
  std::string Mode() const;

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
