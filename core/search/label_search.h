// The general search: the cheapest route that keeps to a query's limits and the network's reach.
//
// It is A* over labels, steered by what the rest would cost without limits. A label is a way to a
// node, with the colours that could have come that way and what it has spent of each limit. A
// colour is struck from a label where another brought it to the same node for no more, of the price
// and of each limit. That leaves one label for each (node, colour) and trade-off between them. A
// way is dropped as soon as the bare topology shows that it cannot arrive within the limits.
//
// Like RoundSearch, it does not see two segments of its answer wanting the same unused (arc, band).
// Its caller resolves that with bans. Nor does it see a detour to a via node use something twice,
// unless it is told to watch that thing.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "core/search/query.h"
#include "core/state/state.h"

namespace bandway {

// A price so ranked that conversions outweigh new links, and new links outweigh hops.
using Price = int64_t;
inline constexpr Price kHopPrice = 1;
inline constexpr Price kNewLinkPrice = Price{1} << 24;
inline constexpr Price kConversionPrice = Price{1} << 48;

inline Price PriceOf(const Route& route) {
  return route.conversions() * kConversionPrice + route.new_links() * kNewLinkPrice +
         route.hops() * kHopPrice;
}

// The same, with the bands that `query` holds alone counted as new.
Price PriceOf(const Network& network, const Query& query, const Route& route);

// Forbids new waveband paths of one colour on one arc: all of them, or those that start at a node.
struct Ban {
  ArcId arc;
  int colour;
  std::optional<NodeId> start;
};

// Something that a route may use only once.
struct Once {
  enum class Kind : uint8_t {
    kNode,       // In each new waveband path.
    kArc,        // In the whole route.
    kConverter,  // Of a node, in the whole route.
  };
  static constexpr size_t kMost = 64;

  bool operator==(const Once&) const = default;

  Kind kind;
  uint32_t index;  // Of the node or arc.
};

// What a caller has learnt from answers that were not legal.
struct Guards {
  std::span<const Ban> bans;
  std::span<const Once> once;  // Once::kMost at most.
  // Ends a new waveband path at each via node, so that it has no reason to double back.
  bool convert_at_vias = false;
};

class LabelSearch {
 public:
  // A search for any state of the network of `state`. It keeps its memory from call to call.
  static std::unique_ptr<LabelSearch> Create(const State& state);
  virtual ~LabelSearch() = default;

  // Writes the cheapest route to `route`. Takes the steps that it makes from `budget`, and gives up
  // when that is spent. A RoundSearch must have found a route for `query`.
  virtual SearchResult Find(const State& state, const Query& query, const Guards& guards,
                            int64_t& budget, Route& route) = 0;
};

}  // namespace bandway
