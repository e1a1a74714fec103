#include "core/simulation/minhop.h"

#include <algorithm>
#include <span>
#include <utility>

#include "core/provision/disjoint_routes.h"
#include "core/provision/risks.h"

namespace bandway::simulation {

MinHop::MinHop(std::shared_ptr<const Network> network, CircuitKind kind)
    : network_(std::move(network)),
      kind_(kind),
      legs_(kind.is_protected() ? 2 : 1),
      search_(*network_) {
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

std::optional<Placer::Handle> MinHop::Place(NodePair pair, BlockReason* why) {
  if (vacant_.empty()) {
    vacant_.push_back(routes_.size());
    for (size_t leg = 0; leg < legs_; ++leg) routes_.emplace_back();
  }
  const Handle handle = vacant_.back();
  const std::span<Arcs> legs = LegsOf(handle);
  if (!Find(pair, legs[0]) || (kind_.is_protected() && !Protect(pair, legs[0], legs[1]))) {
    if (why != nullptr) *why = WhyBlocked(pair);
    return std::nullopt;
  }
  vacant_.pop_back();
  Count(handle, 1);
  return handle;
}

void MinHop::Release(Handle handle) {
  Count(handle, -1);
  vacant_.push_back(handle);
}

bool MinHop::Find(NodePair pair, Arcs& route) {
  const auto usable = [this](ArcId arc) { return IsUsable(arc); };
  return search_.Find(pair, usable, route);
}

bool MinHop::FindAvoiding(const ArcSet& excluded, NodePair pair, Arcs& route) {
  const auto usable = [&](ArcId arc) { return excluded[arc] == 0 && IsUsable(arc); };
  return search_.Find(pair, usable, route);
}

bool MinHop::Protect(NodePair pair, Arcs& working, Arcs& backup) {
  if (FindAvoiding(SharingRisksWith(pair, working), pair, backup)) return true;
  const auto routes = FindByFlow(pair);
  if (!routes) return false;
  const auto& [one, other] = *routes;
  const ArcSet shared = SharingRisksWith(pair, one);
  if (std::ranges::any_of(other, [&](ArcId arc) { return shared[arc] != 0; })) return false;
  working.assign(one.begin(), one.end());
  backup.assign(other.begin(), other.end());
  return true;
}

ArcSet MinHop::SharingRisksWith(NodePair pair, std::span<const ArcId> route) const {
  ArcSet arcs(network_->arc_count());
  for (const Risk& risk :
       RisksOf(*network_, route, kind_.protection, {pair.source, pair.destination})) {
    risk.AddTo(arcs);
  }
  return arcs;
}

std::optional<std::array<std::vector<ArcId>, 2>> MinHop::FindByFlow(NodePair pair) const {
  return FindDisjointRoutes(*network_, pair.source, pair.destination,
                            SeparatesNodes(kind_.protection),
                            [this](ArcId arc) { return IsUsable(arc); });
}

BlockReason MinHop::WhyBlocked(NodePair pair) {
  if (!network_->Connected(pair.source, pair.destination)) return BlockReason::kNoRoute;
  Arcs route;
  if (!Find(pair, route)) {
    const auto has_room = [this](ArcId arc) { return free_wavelengths_[arc] > 0; };
    return search_.Find(pair, has_room, route) ? BlockReason::kConstraints
                                               : BlockReason::kNoWavelength;
  }
  if (!FindByFlow(pair)) return BlockReason::kNoDisjointPath;
  // The flow is blind to risk groups. Only one that every route crosses proves that no pair exists.
  for (const Risk& risk :
       RisksOf(*network_, route, kind_.protection, {pair.source, pair.destination})) {
    ArcSet hit(network_->arc_count());
    risk.AddTo(hit);
    if (Arcs other; !FindAvoiding(hit, pair, other)) return BlockReason::kNoDisjointPath;
  }
  return BlockReason::kSearchLimit;
}

void MinHop::Count(Handle handle, int sign) {
  for (const Arcs& leg : LegsOf(handle)) {
    Count(leg, sign);
    if (!kind_.is_duplex()) continue;
    Arcs back(leg.rbegin(), leg.rend());
    for (ArcId& arc : back) arc = Reverse(arc);
    Count(back, sign);
  }
}

void MinHop::Count(std::span<const ArcId> route, int sign) {
  free_wavelengths_[route.front()] -= sign;
  for (const ArcId arc : route.subspan(1)) {
    free_wavelengths_[arc] -= sign;
    const NodeId node = network_->tail(arc);
    peaks_[node] = std::max(peaks_[node], converters_[node] += sign);
  }
  const int hops = static_cast<int>(route.size());
  totals_.lightpaths += sign;
  totals_.hops += sign * hops;
  totals_.conversions += sign * (hops - 1);
}

}  // namespace bandway::simulation
