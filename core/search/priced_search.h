// The cheapest route under a Tariff, with the upstream move: new links that run without conversion
// into the start of an existing waveband path, which then grows.
//
// It is A* from the destination back to the source. From a node where a segment ends, all unused
// colours spread upstream together as one bit mask, and each waveband path that ends there is
// walked once, offering a conversion at every node on it:
//
//   S --0100-- a --0100-- b ===== c ===== D      the path b-c-D, on band 2, grows to S
//                    e --0011-- f --1011-- D      a new path
//
// Going backwards, the search knows which path is growing before it takes the new links, so it can
// keep them off that path's nodes. Such a label stands in for no label of another path.
//
// It does not see two segments of its answer wanting the same unused (arc, band). Its caller
// resolves that with bans. It knows nothing of via nodes.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "core/search/query.h"
#include "core/search/tariff.h"
#include "core/state/state.h"

namespace bandway {

// Forbids the segment that ends at a node to set up a band on an arc.
struct SegmentBan {
  NodeId end;
  ArcId arc;
  int band;
};

class PricedSearch {
 public:
  struct Task {
    const State& state;
    const Query& query;
    const Tariff& tariff;
    // Whether to keep to the query's limits, the network's reach and `bans`. A node then needs a
    // label for each trade-off between them and the price, which is slower.
    bool strict = false;
    std::span<const SegmentBan> bans;
  };

  // A search for any state of the network of `state`. It keeps its memory from call to call.
  static std::unique_ptr<PricedSearch> Create(const State& state);
  virtual ~PricedSearch() = default;

  // Writes the cheapest route to `route`. Takes the steps that it makes from `budget`, and gives up
  // when that is spent.
  virtual SearchResult Find(const Task& task, int64_t& budget, Route& route) = 0;
};

}  // namespace bandway
