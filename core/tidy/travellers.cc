#include "core/tidy/travellers.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/search/bounds/distances.h"

namespace bandway::tidy {
namespace {

// The second bound does not depend on earlier plans, so no series of them can creep past it.
int64_t LongestAllowed(int64_t present, int64_t shortest, double max_stretch) {
  const double for_this_plan = (1 + max_stretch) * static_cast<double>(present);
  const double for_ever = (1 + 2 * max_stretch) * static_cast<double>(shortest);
  return std::max(present, static_cast<int64_t>(std::min({for_this_plan, for_ever, 1e18})));
}

void FindPartners(const State& state, Travellers& travellers) {
  absl::flat_hash_map<LightpathId, LegId> legs;
  for (const LegId id : IndexRange<LegId>{travellers.size()}) {
    for (const Lightpath& member : travellers[id].leg) legs[member.id] = id;
  }
  for (const LegId id : IndexRange<LegId>{travellers.size()}) {
    const Lightpath& own = travellers[id].leg.front();
    for (const Lightpath* member : state.MembersOf(own)) {
      if (legs[member->id] == id) continue;
      travellers[id].partners.push_back({legs[member->id], own.membership.protection});
      break;
    }
    for (const auto& [from, kind] : own.constraints->diverse_from) {
      const auto other = legs.find(from);
      if (other == legs.end()) continue;
      travellers[id].partners.push_back({other->second, kind});
      travellers[other->second].partners.push_back({id, kind});
    }
  }
}

}  // namespace

int64_t ExtentOf(const Network& network, std::span<const ArcId> arcs) {
  int64_t extent = 0;
  for (const ArcId arc : arcs) extent += ExtentOf(network, arc);
  return extent;
}

Travellers TravellersOf(const State& state, const TidyOptions& options) {
  const Network& network = state.network();
  std::vector<LightpathId> ids;
  state.lightpaths().ForEach([&](const Lightpath& lightpath) { ids.push_back(lightpath.id); });
  Travellers travellers;
  IndexedVector<NodeId, std::vector<LegId>> arriving(network.node_count());
  for (const Leg& leg : LegsOf(state, ids)) {
    arriving[leg[0].destination(network)].emplace_back(travellers.size());
    travellers.push_back({.leg = leg,
                          .source = leg[0].source(network),
                          .destination = leg[0].destination(network),
                          .may_move = !leg[0].pinned && leg[0].state == LinkState::kUp});
  }
  // By destination, since a large network's distances to all of them are not kept at once.
  ArcWeights extents(network, [&](ArcId arc) { return ExtentOf(network, arc); });
  for (const NodeId node : network.nodes()) {
    if (options.stop != nullptr && *options.stop) return {};
    for (const LegId id : arriving[node]) {
      Traveller& traveller = travellers[id];
      traveller.longest =
          LongestAllowed(ExtentOf(network, traveller.leg[0].route.arcs),
                         extents.To(network, node)[traveller.source], options.max_stretch);
    }
  }
  FindPartners(state, travellers);
  return travellers;
}

}  // namespace bandway::tidy
