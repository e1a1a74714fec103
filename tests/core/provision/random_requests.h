// Random networks with room for two routes, and random requests on them.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "core/provision/provisioner.h"
#include "core/provision/restrictions.h"
#include "tests/support/awkward_networks.h"
#include "tests/support/networks.h"

namespace bandway::test {

// How often each kind of case came up, so that a test can tell that it tested something.
using Coverage = std::map<std::string, int>;

inline LinkSpec RandomLink(const NetworkSpec& spec, std::string name, Dice& dice) {
  const size_t a = dice.Below(spec.nodes.size());
  const size_t b = (a + 1 + dice.Below(spec.nodes.size() - 1)) % spec.nodes.size();
  LinkSpec link = {std::move(name), spec.nodes[a].name, spec.nodes[b].name, dice.Between(1, 4)};
  AddGsnrs(spec, link, dice);
  return link;
}

inline std::shared_ptr<const Network> MeshedNetwork(Dice& dice) {
  NetworkSpec spec = AwkwardNetwork(dice);
  for (int i = 0; i < 2; ++i) spec.links.push_back(RandomLink(spec, absl::StrCat("more", i), dice));
  if (dice.OneIn(3)) AddSignal(spec, dice);
  return Build(spec);
}

// A walk between the ends of `lightpath`, in random segments. Empty if it does not get there soon.
inline Route RandomRoute(const Network& network, const Lightpath& lightpath, Dice& dice) {
  Route route;
  for (NodeId node = lightpath.source(network); node != lightpath.destination(network);) {
    if (route.hops() == 5) return {};
    const Hop hop = network.hops_from(node)[dice.Below(network.hops_from(node).size())];
    if (route.arcs.empty() || dice.OneIn(3)) {
      route.segments.push_back({.wavelength = dice.Below(network.wavelengths())});
    }
    ++route.segments.back().hops;
    route.arcs.push_back(hop.arc);
    node = hop.head;
  }
  return route;
}

// Nothing if it happens to contradict itself.
inline std::optional<Request> RandomRequest(const Snapshot& snapshot, Dice& dice) {
  const Network& network = *snapshot.network;
  const NetworkSpec& spec = network.spec();
  Constraints constraints;
  if (dice.OneIn(8)) constraints.exclude_nodes = {dice.Any(spec.nodes).name};
  if (dice.OneIn(8)) constraints.exclude_links = {dice.Any(spec.links).name};
  if (dice.OneIn(8)) constraints.exclude_srlgs = dice.Any(spec.links).srlgs;
  while (dice.OneIn(3)) constraints.via_nodes.push_back(dice.Any(spec.nodes).name);
  if (dice.OneIn(8)) constraints.max_hops = dice.Between(1, 4);
  if (dice.OneIn(8)) constraints.max_length_km = dice.Between(2, 12);
  if (dice.OneIn(8)) constraints.max_conversions = dice.Below(2);
  if (dice.OneIn(5) && !snapshot.lightpaths.empty()) {
    constraints.diverse_from = {{dice.Any(snapshot.lightpaths).id, Protection(dice.Between(1, 4))}};
  }
  const auto [source, destination] = dice.Ends(network);
  if (!CheckConstraints(network, source, destination, constraints).ok()) return std::nullopt;
  return Request{.source = source,
                 .destination = destination,
                 .constraints = SharedConstraints(constraints),
                 .protection = dice.OneIn(3) ? Protection(dice.Between(1, 4)) : Protection::kNone,
                 .bidirectional = dice.OneIn(4),
                 .policy = Policy(dice.Below(3)),
                 .symmetric = dice.OneIn(5),
                 .priority = dice.Below(3),
                 .mode = AnyMode(network, dice)};
}

}  // namespace bandway::test
