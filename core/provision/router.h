// Finds a way between two nodes, in one direction or in both over the same links.
//
// Both at once is a search over links. If the best route one way has no counterpart the other way,
// and the best route back has none either, each of its links is left out in turn. That runs on the
// query's budget, and proves nothing when it fails.
#pragma once

#include <cstdint>
#include <vector>

#include "core/search/blocked.h"
#include "core/search/search.h"
#include "core/state/transaction.h"

namespace bandway {

struct Way {
  Route forward;
  Route reverse;  // Empty for a way in one direction.
};

// The searches for one request. They try routes out within `transaction`, and leave it as it was.
class Router {
 public:
  Router(Search& search, Policy policy, Transaction& transaction, bool both_directions)
      : search_(search),
        policy_(policy),
        transaction_(transaction),
        both_directions_(both_directions) {}

  const State& state() const { return transaction_.state(); }

  // `query` must have a budget, and exclude each link in both directions or in neither.
  SearchResult Find(const Query& query, Way& way);
  // The same, as it would be with `placed` lit.
  SearchResult FindBeside(const Way& placed, const Query& query, Way& way);

  // Why Find() gave `result`, which is not kFound.
  Blocked Explain(const Query& query, SearchResult result);

  // Whether a search that branches may go on from `depth`.
  static bool MayBranch(const Query& query, int depth);

 private:
  SearchResult FindOneWay(const Query& query, Route& route);
  SearchResult FindBothWays(const Query& query, int depth, Way& way);
  // Finds `back` over exactly the links of `route`.
  bool Mirror(const Query& query, const Route& route, Route& back);
  bool IsFreeBothWays(ArcId arc) const;

  Search& search_;
  const Policy policy_;
  Transaction& transaction_;
  const bool both_directions_;
};

}  // namespace bandway
