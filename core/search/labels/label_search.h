// The general search: the cheapest legal way under any cost model, limits, via nodes and
// directions.
//
// It lets a Walker find the cheapest walk. If that uses something twice, the thing is watched and
// the Walker goes again (decremental state-space relaxation). Each pass solves a relaxation of the
// real problem, so the first legal answer is the best, and no answer is a proof.
//
// For both directions, it finds the best symmetric way first. That is the answer unless the two
// directions, each alone, would cost less. Only then does it walk with a free choice for each.
//
// Both can take exponential time. Past a fixed effort, it settles for the best way within the
// corridor: the links of the walks that it has found so far.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "core/search/labels/faults.h"
#include "core/search/labels/walker.h"

namespace bandway {

class LabelSearch {
 public:
  // For any state of the network of `state`. It keeps its memory from call to call.
  LabelSearch(const State& state, Atlas& atlas)
      : walker_(Walker::Create(state, atlas)), faults_(state.network()), flat_(state.network()) {
    flat_.conversion = 1;
  }

  SearchResult Find(const Task& task, Way& way);

 private:
  // For one direction, or two that are symmetric.
  SearchResult FindAlike(const Task& task, Way& way);
  SearchResult FindBothWays(const Task& asked, Way& way);
  // Both directions with a free choice for each, where alone they cost at least `floors`.
  SearchResult FindApart(const Task& task, const std::array<Cost, 2>& floors, Way& way);
  // Walks until the answer is legal. The passes after the first may take `effort` steps in all.
  SearchResult Refine(const Task& task, int64_t effort, Way& way);
  // `query`, on the links of `arcs` alone. It holds until the next call.
  Query InCorridor(const Network& network, std::span<const ArcId> arcs, Query query);

  std::unique_ptr<Walker> walker_;
  FaultFinder faults_;
  // For when any way will do. Where a conversion costs no more than a hop, few labels are needed.
  CostModel flat_;
  std::vector<ArcId> corridor_;
  ArcSet off_corridor_;
  ArcSet unusable_;
  Way candidate_;
};

}  // namespace bandway
