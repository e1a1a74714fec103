#include "core/simulation/minhop.h"

#include <algorithm>
#include <span>
#include <utility>

#include "core/provision/disjoint_routes.h"
#include "core/provision/provisioner.h"
#include "core/provision/risks.h"

namespace bandway::simulation {

MinHop::MinHop(const Snapshot& start)
    : network_(start.network), link_states_(start.link_states), search_(*network_) {
  for (const Members& members : CircuitsOf(start)) lit_.push_back(RequestOf(*network_, members));
  TurnTo({});
  Clear();
}

void MinHop::TurnTo(const CircuitKind& kind) {
  const bool is_known = !spannable_.empty() && (kind == kind_ || !network_->signal());
  kind_ = kind;
  if (is_known) return;
  const Query query = QueryFor({}, kind);
  spannable_.clear();
  for (const ArcId arc : network_->arcs())
    spannable_.push_back(query.CanSpan(*network_, arc) ? 1 : 0);
}

void MinHop::Clear() {
  free_wavelengths_.clear();
  for (const ArcId arc : network_->arcs()) {
    const bool is_up = StateOf(link_states_, LinkOf(arc)) == LinkState::kUp;
    free_wavelengths_.push_back(is_up ? network_->available_count(arc) : 0);
  }
  converters_.assign(network_->node_count(), 0);
  peaks_ = converters_;
  totals_ = {};
  circuits_.clear();
  vacant_.clear();
  for (const auto& [pair, terms] : lit_) Place(pair, *terms);
}

std::optional<Placer::Handle> MinHop::Place(NodePair pair, const CircuitTerms& terms,
                                            BlockReason* why) {
  TurnTo(terms.kind);
  if (vacant_.empty()) {
    vacant_.push_back(circuits_.size());
    circuits_.emplace_back();
  }
  const Handle handle = vacant_.back();
  Circuit& circuit = circuits_[handle];
  circuit.kind = kind_;
  if (!Find(pair, circuit.working) ||
      (kind_.is_protected() && !Protect(pair, circuit.working, circuit.backup))) {
    if (why != nullptr) *why = WhyBlocked(pair);
    return std::nullopt;
  }
  vacant_.pop_back();
  Count(circuit, 1);
  return handle;
}

void MinHop::Release(Handle handle) {
  Count(circuits_[handle], -1);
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
    const auto has_room = [this](ArcId arc) { return HasRoom(arc); };
    if (!search_.Find(pair, has_room, route)) return BlockReason::kNoWavelength;
    const Query quiet = {.ignore_noise = true};
    const auto is_near = [&](ArcId arc) { return HasRoom(arc) && quiet.CanSpan(*network_, arc); };
    return search_.Find(pair, is_near, route) ? BlockReason::kNoise : BlockReason::kConstraints;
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

void MinHop::Count(const Circuit& circuit, int sign) {
  const auto count_leg = [&](const Arcs& leg) {
    Count(leg, sign);
    if (!circuit.kind.is_duplex()) return;
    Arcs back(leg.rbegin(), leg.rend());
    for (ArcId& arc : back) arc = Reverse(arc);
    Count(back, sign);
  };
  count_leg(circuit.working);
  if (circuit.kind.is_protected()) count_leg(circuit.backup);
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
