#include "core/simulation/minhop.h"

#include <algorithm>
#include <span>
#include <utility>

namespace bandway::simulation {

MinHop::MinHop(std::shared_ptr<const Network> network)
    : network_(std::move(network)), search_(*network_) {
  for (const ArcId arc : network_->arcs()) {
    within_reach_.push_back(!network_->reach() || network_->length(arc) <= *network_->reach());
  }
  Clear();
}

void MinHop::Clear() {
  free_wavelengths_.clear();
  for (const ArcId arc : network_->arcs()) {
    free_wavelengths_.push_back(network_->available_count(arc));
  }
  converters_.assign(network_->node_count(), 0);
  peaks_ = converters_;
  totals_ = {};
  routes_.clear();
  vacant_.clear();
}

std::optional<Placer::Handle> MinHop::Place(NodePair pair) {
  if (vacant_.empty()) {
    vacant_.push_back(routes_.size());
    routes_.emplace_back();
  }
  const Handle handle = vacant_.back();
  if (!search_.Find(pair, [this](ArcId arc) { return IsUsable(arc); }, routes_[handle]))
    return std::nullopt;
  vacant_.pop_back();
  Count(routes_[handle], 1);
  return handle;
}

BlockReason MinHop::WhyBlocked(NodePair pair) {
  if (!network_->Connected(pair.source, pair.destination)) return BlockReason::kNoRoute;
  FewestHops::Arcs route;
  const bool out_of_reach =
      search_.Find(pair, [this](ArcId arc) { return free_wavelengths_[arc] > 0; }, route);
  return out_of_reach ? BlockReason::kConstraints : BlockReason::kNoWavelength;
}

void MinHop::Release(Handle handle) {
  Count(routes_[handle], -1);
  vacant_.push_back(handle);
}

void MinHop::Count(const FewestHops::Arcs& route, int sign) {
  for (const ArcId arc : route) free_wavelengths_[arc] -= sign;
  for (const ArcId arc : std::span(route).subspan(1)) {
    const NodeId node = network_->tail(arc);
    peaks_[node] = std::max(peaks_[node], converters_[node] += sign);
  }
  const int hops = static_cast<int>(route.size());
  totals_.lightpaths += sign;
  totals_.hops += sign * hops;
  totals_.conversions += sign * (hops - 1);
}

}  // namespace bandway::simulation
