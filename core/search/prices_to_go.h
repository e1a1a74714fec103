// What the rest of a route would cost from each node if there were no limits. No label can do
// better, so these steer a LabelSearch.
#pragma once

#include <algorithm>
#include <cstddef>

#include "core/search/front.h"
#include "core/search/label_search.h"

namespace bandway {

template <size_t kWords>
class PricesToGo {
 public:
  explicit PricesToGo(const State& state) : source_(state.network()), front_(state) {}

  // Searches back from the destination as far as the source, to which there must be a route.
  // Returns how many nodes it reached.
  size_t Compute(const State& state, const Query& query) {
    meeting_ = {};
    source_.Reset(state, query, query.source, front_.arrivals(), meeting_);
    front_.Reset(state, query, source_, meeting_);
    while (front_.floor() <= meeting_.cost && !front_.is_exhausted()) {
      front_.Advance(/*effort=*/SIZE_MAX, /*opposite_done=*/0);
    }
    return front_.arrivals().nodes().size();
  }

  // For a segment that starts at `node`.
  Price From(NodeId node) const { return ToPrice(front_.arrivals().cost(node)); }
  // For a new waveband path that has come to `node` on `colours`.
  Price From(NodeId node, const ColourMask<kWords>& colours) const {
    return ToPrice(front_.CostOn(node, colours));
  }

 private:
  // Costs are exact only as far as the front has gone.
  Price ToPrice(Cost cost) const {
    if (cost == 0) return 0;
    cost = std::min(cost, front_.floor());
    const auto conversions = static_cast<Price>(cost / kSegment) - 1;
    const auto new_links = static_cast<Price>(cost % kSegment / kNewLink);
    const auto ridden_hops = static_cast<Price>(cost % kNewLink / kRiddenHop);
    return conversions * kConversionPrice + new_links * kNewLinkPrice +
           (new_links + ridden_hops) * kHopPrice;
  }

  Meeting meeting_;
  Arrivals source_;
  Front<kWords, Side::kDestination> front_;
};

}  // namespace bandway
