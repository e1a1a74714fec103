#include "core/search/price_floors.h"

#include <utility>

namespace bandway {

PriceFloors::PriceFloors(const Network& network) : nodes_(network.node_count()) {
  queue_.reserve(4 * network.node_count());
}

void PriceFloors::Reset() {
  for (const NodeId node : queue_) nodes_[node] = {};
  queue_.clear();
}

// Prices of arcs differ so little that a node is seldom queued twice, and a heap would not pay.
template <typename Step, typename Worth>
void PriceFloors::Spread(const Network& network, const Query& query, int64_t Node::* floor,
                         Step step, Worth worth) {
  nodes_[query.source].*floor = 0;
  queue_.push_back(query.source);
  for (size_t next = queue_.size() - 1; next < queue_.size(); ++next) {
    const NodeId node = queue_[next];
    nodes_[node].queued = false;
    const int64_t here = nodes_[node].*floor;
    for (const Hop& hop : network.hops_from(node)) {
      Node& head = nodes_[hop.head];
      if (head.*floor <= here) continue;
      const int64_t price = here + step(hop.arc);
      if (price >= head.*floor || !worth(hop.head, price) || query.Excludes(hop.arc)) continue;
      head.*floor = price;
      if (!std::exchange(head.queued, true)) queue_.push_back(hop.head);
    }
  }
}

bool PriceFloors::Compute(const State& state, const Query& query, const Tariff& tariff) {
  const Spectrum& spectrum = state.spectrum();
  Reset();
  conversion_ = tariff.conversion;

  const int64_t& to_destination = nodes_[query.destination].anyhow;
  Spread(
      state.network(), query, &Node::anyhow,
      [&](ArcId arc) { return spectrum.HasFreeWavelength(arc) ? tariff.Hop(spectrum, arc) : kFar; },
      [&](NodeId, int64_t price) { return price < to_destination; });
  horizon_ = to_destination;
  if (horizon_ == kFar) return false;

  Spread(
      state.network(), query, &Node::unconverted,
      [&](ArcId arc) {
        if (!spectrum.unused_colours().Any(arc)) return kFar;
        return int64_t{tariff.Hop(spectrum, arc)} + tariff.NewLink(spectrum, arc, false);
      },
      [&](NodeId node, int64_t price) { return price < Anyhow(node) + conversion_; });
  return true;
}

}  // namespace bandway
