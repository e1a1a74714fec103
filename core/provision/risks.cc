#include "core/provision/risks.h"

#include <algorithm>
#include <set>

#include "core/text/unicode.h"

namespace bandway {

bool Risk::Hits(std::span<const ArcId> arcs) const {
  return std::ranges::any_of(
      arcs, [this](ArcId arc) { return std::ranges::binary_search(links, LinkOf(arc)); });
}

void Risk::AddTo(ArcSet& arcs) const {
  for (const LinkId link : links) arcs[ForwardArc(link)] = arcs[Reverse(ForwardArc(link))] = 1;
}

std::string Risk::Describe(const Network& network) const {
  if (node) return "node " + Quote(network.node(*node).name);
  if (srlg != nullptr) return "risk group " + Quote(*srlg);
  return "link " + Quote(network.link(links.front()).name);
}

Risk RiskOf(const Network& network, NodeId node) {
  Risk risk = {node};
  for (const Hop& hop : network.hops_from(node)) risk.links.push_back(LinkOf(hop.arc));
  return risk;
}

std::vector<Risk> RisksOf(const Network& network, std::span<const ArcId> arcs, Protection kind,
                          const Query& other) {
  std::vector<Risk> risks;
  if (SeparatesNodes(kind)) {
    const NodeId source = network.tail(arcs.front());
    const NodeId destination = network.head(arcs.back());
    const auto add = [&](NodeId node) {
      const bool is_end_of_both = (node == source || node == destination) &&
                                  (node == other.source || node == other.destination);
      if (!is_end_of_both) risks.push_back(RiskOf(network, node));
    };
    add(source);
    for (const ArcId arc : arcs) add(network.head(arc));
  }
  if (SeparatesSrlgs(kind)) {
    std::set<absl::string_view> seen;
    for (const ArcId arc : arcs) {
      for (const std::string& name : network.link(LinkOf(arc)).srlgs) {
        if (!seen.insert(name).second) continue;
        const std::span<const LinkId> links = *network.FindSrlg(name);
        risks.push_back({.srlg = &name, .links = {links.begin(), links.end()}});
      }
    }
  }
  for (const ArcId arc : arcs) risks.push_back({.links = {LinkOf(arc)}});
  return risks;
}

}  // namespace bandway
