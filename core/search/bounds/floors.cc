#include "core/search/bounds/floors.h"

#include <utility>

namespace bandway {

// Prices of arcs differ so little that a node is seldom queued twice, and a heap would not pay.
template <typename Step, typename Worth>
void Floors::Spread(const Network& network, NodeId goal, Price Node::* floor, Step step,
                    Worth worth) {
  nodes_[goal].*floor = 0;
  queue_.push_back(goal);
  for (size_t next = queue_.size() - 1; next < queue_.size(); ++next) {
    const NodeId node = queue_[next];
    nodes_[node].queued = false;
    const Price here = nodes_[node].*floor;
    for (const Hop& hop : network.hops_from(node)) {
      Node& head = nodes_[hop.head];
      if (head.*floor <= here) continue;
      const Price price = here + step(hop.arc);
      if (price >= head.*floor || !worth(hop.head, price)) continue;
      head.*floor = price;
      if (!std::exchange(head.queued, true)) queue_.push_back(hop.head);
    }
  }
}

int64_t Floors::Reset(const State& state, const Query& query, const CostModel& model,
                      const Course& course, bool along, Atlas& atlas) {
  constexpr int kStepsPerNode = 4;
  const Network& network = state.network();
  const Spectrum& spectrum = state.spectrum();
  const bool can_ride = network.band_size() > 1 && state.totals().waveband_paths > 0;
  model_ = &model;
  // A new link costs `onward` unless it ends a segment, and all segments but one end by converting.
  const Price last = model.last_link.front();
  const Price onward = model.onward_link.front();
  const Price any_link = can_ride ? 0 : std::min(onward, last + model.conversion);
  any_hop_ = model.hop.front() + any_link;
  rebate_ = can_ride ? 0 : any_link - last;
  // Along the light, new links may yet run into a path that grows, or be the last of their own.
  new_hop_ = !along ? model.hop.front() + onward : model.grows ? 0 : model.hop.front() + last;
  along_ = along;
  shortest_link_ = network.has_lengths() ? atlas.lengths.least() : 0;
  if (model.length_first) {
    lengths_.Reset(network, course.stops, [&](NodeId to) { return atlas.lengths.To(network, to); });
  }
  is_spread_ = model.hop.front() != model.hop.back() && query.via.empty() && !IsNearlyEmpty(state);
  if (!is_spread_) {
    hops_.Reset(network, course.stops,
                [&](NodeId to) { return atlas.distances.Hops(network, to); });
    return 0;
  }

  nodes_.resize(network.node_count());
  for (const NodeId node : queue_) nodes_[node] = {};
  queue_.clear();
  const Price& at_origin = nodes_[course.origin].anyhow;
  Spread(
      network, course.goal(), &Node::anyhow,
      [&](ArcId outward) {
        const ArcId arc = along ? Reverse(outward) : outward;
        const bool is_open = spectrum.HasFreeWavelength(arc) && !query.Excludes(arc);
        return is_open ? model.Hop(spectrum, arc) + any_link : kFar;
      },
      [&](NodeId, Price price) { return price < at_origin; });
  horizon_ = at_origin;
  if (along) {
    new_hop_ = 0;
  } else if (new_hop_ > any_hop_) {
    Spread(
        network, course.goal(), &Node::unconverted,
        [&](ArcId arc) {
          if (!spectrum.unused_colours().Any(arc) || query.Excludes(arc)) return kFar;
          return model.Hop(spectrum, arc) + model.NewLink(spectrum, arc, /*is_last=*/false);
        },
        [&](NodeId node, Price price) {
          return price < std::min(nodes_[node].anyhow, horizon_) + model.conversion;
        });
  }
  return kStepsPerNode * std::ssize(queue_);
}

}  // namespace bandway
