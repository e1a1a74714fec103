#include "core/simulation/minhop.h"

#include <algorithm>
#include <span>
#include <utility>

namespace bandway::simulation {

MinHop::MinHop(std::shared_ptr<const Network> network)
    : network_(std::move(network)),
      converters_(network_->node_count()),
      peaks_(network_->node_count()),
      distances_(*network_),
      reached_in_(network_->node_count()),
      reached_by_(network_->node_count()),
      queue_(network_->node_count()) {
  for (const ArcId arc : network_->arcs()) {
    const size_t unavailable = network_->link(LinkOf(arc)).unavailable_wavelengths.size();
    free_wavelengths_.push_back(network_->wavelengths() - static_cast<int>(unavailable));
    within_reach_.push_back(!network_->reach() || network_->length(arc) <= *network_->reach());
  }
}

bool MinHop::GoStraight(NodePair pair) {
  const HopsTo to_go = distances_.Hops(*network_, pair.destination);
  for (NodeId node = pair.source; node != pair.destination;) {
    const std::span<const Hop> hops = network_->hops_from(node);
    const auto nearer = std::ranges::find_if(
        hops, [&](const Hop& hop) { return to_go[hop.head] < to_go[node] && IsUsable(hop.arc); });
    if (nearer == hops.end()) return false;
    node = nearer->head;
    reached_by_[node] = nearer->arc;
  }
  return true;
}

template <typename Predicate>
bool MinHop::Search(NodePair pair, Predicate usable) {
  const uint64_t search = reached_in_[pair.source] = ++search_;
  queue_[0] = pair.source;
  for (size_t next = 0, end = 1; next < end; ++next) {
    for (const Hop& hop : network_->hops_from(queue_[next])) {
      if (reached_in_[hop.head] == search || !usable(hop.arc)) continue;
      reached_in_[hop.head] = search;
      reached_by_[hop.head] = hop.arc;
      if (hop.head == pair.destination) return true;
      queue_[end++] = hop.head;
    }
  }
  return false;
}

std::optional<Placer::Handle> MinHop::Place(NodePair pair) {
  if (!GoStraight(pair) && !Search(pair, [this](ArcId arc) { return IsUsable(arc); })) {
    return std::nullopt;
  }

  if (vacant_.empty()) {
    vacant_.push_back(routes_.size());
    routes_.emplace_back();
  }
  const Handle handle = vacant_.back();
  vacant_.pop_back();
  BackwardRoute& route = routes_[handle];
  for (NodeId node = pair.destination; node != pair.source; node = network_->tail(route.back())) {
    route.push_back(reached_by_[node]);
  }
  Count(route, 1);
  return handle;
}

BlockReason MinHop::WhyBlocked(NodePair pair) {
  if (!network_->Connected(pair.source, pair.destination)) return BlockReason::kNoRoute;
  const bool out_of_reach = Search(pair, [this](ArcId arc) { return free_wavelengths_[arc] > 0; });
  return out_of_reach ? BlockReason::kConstraints : BlockReason::kNoWavelength;
}

void MinHop::Release(Handle handle) {
  Count(routes_[handle], -1);
  routes_[handle].clear();
  vacant_.push_back(handle);
}

void MinHop::Count(const BackwardRoute& route, int sign) {
  for (const ArcId arc : route) free_wavelengths_[arc] -= sign;
  for (const ArcId arc : std::span(route).subspan(1)) {
    const NodeId node = network_->head(arc);
    peaks_[node] = std::max(peaks_[node], converters_[node] += sign);
  }
  const int hops = static_cast<int>(route.size());
  totals_.lightpaths += sign;
  totals_.hops += sign * hops;
  totals_.conversions += sign * (hops - 1);
}

}  // namespace bandway::simulation
