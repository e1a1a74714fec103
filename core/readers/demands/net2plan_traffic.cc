#include "core/readers/demands/net2plan_traffic.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/readers/networks/net2plan.h"
#include "core/text/unicode.h"

namespace bandway {

absl::StatusOr<Amounts> ReadNet2PlanDemands(Value root, const NodeFinder& nodes, Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(const Net2PlanTraffic traffic, ReadNet2PlanTraffic(root, report));
  const Network& network = nodes.network();
  const bool by_order =
      traffic.nodes.size() == network.node_count() &&
      std::ranges::none_of(traffic.nodes, [&](const auto& name) { return nodes.Has(name); });
  if (by_order) {
    report.Warn("orders", 0, "the network has none of this file's nodes, so they are matched in ",
                "order, as Net2Plan does: ", Quote(traffic.nodes.front()), " is ",
                Quote(network.node(NodeId(0)).name));
  }
  const auto find = [&](size_t node, int line) -> absl::StatusOr<NodeId> {
    if (by_order) return NodeId(node);
    return nodes.Find(traffic.nodes[node], line, report);
  };
  Amounts amounts = {"net2plan", Amounts::Kind::kVolumes, traffic.unit};
  for (const Net2PlanTraffic::Offer& offer : traffic.offers) {
    BANDWAY_ASSIGN_OR_RETURN(const NodeId source, find(offer.source, offer.line));
    BANDWAY_ASSIGN_OR_RETURN(const NodeId destination, find(offer.destination, offer.line));
    BANDWAY_RETURN_IF_ERROR(
        amounts.Add({source, destination, offer.line, offer.volume}, network, report));
  }
  return amounts;
}

}  // namespace bandway
