// States that have seen circuits of every kind come and go.
#pragma once

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "core/readers/load_network.h"
#include "tests/core/provision/random_requests.h"

namespace bandway::test {

// One in `kOddsOfEurope` is europe85 with few wavelengths, whose long routes give moves that wait
// for each other. The others are tiny.
inline constexpr int kOddsOfEurope = 8;

inline std::shared_ptr<const Network> NetworkToAge(Dice& dice) {
  if (!dice.OneIn(kOddsOfEurope)) return MeshedNetwork(dice);
  const int band_size = 1 << dice.Below(3);
  NetworkOverrides overrides = {.wavelengths = band_size * dice.Between(2, 16 / band_size),
                                .band_size = band_size,
                                .mid_band_drop = dice.OneIn(4)};
  if (dice.OneIn(3)) overrides.converters = dice.Between(1, 5);
  if (dice.OneIn(3)) overrides.reach_km = 1500;
  NetworkSpec spec = LoadNetwork("europe85", overrides).value().network->spec();
  const bool has_lengths = overrides.reach_km || !dice.OneIn(3);
  for (LinkSpec& link : spec.links) {
    if (dice.OneIn(10)) link.unavailable_wavelengths = {dice.Below(spec.wavelengths)};
    if (!has_lengths) link.length_km.reset();
  }
  if (dice.OneIn(3)) AddSignal(spec, dice);
  return Build(std::move(spec));
}

// Fills the network, and then releases half. Some circuits are pinned, and some links are not up.
inline State Aged(Dice& dice) {
  State state(NetworkToAge(dice));
  const Network& network = state.network();
  Provisioner provisioner(state);
  for (size_t step = 0; step < 20 + 2 * network.node_count(); ++step) {
    const Snapshot snapshot = state.ToSnapshot();
    std::optional<Request> request = RandomRequest(snapshot, dice);
    if (!request || !CheckPolicy(network, request->policy).ok()) continue;
    if (network.node_count() > 10 && !dice.OneIn(8)) request->constraints = {};
    request->pinned = dice.OneIn(10);
    request->explain = false;
    Transaction transaction(state);
    if (!provisioner.Provision(*request, transaction)) transaction.Commit();
  }
  for (const Lightpath& lightpath : state.ToSnapshot().lightpaths) {
    if (lightpath.id != CircuitNumberOf(lightpath) || dice.OneIn(2)) continue;
    std::vector<LightpathId> ids;
    for (const Lightpath* member : state.MembersOf(lightpath)) ids.push_back(member->id);
    if (dice.OneIn(8)) ids.resize(1);
    for (const LightpathId id : ids) state.Release(id);
  }
  if (dice.OneIn(3)) {
    const LinkId link(dice.Below(network.link_count()));
    state.SetLinkStates({&link, 1}, dice.OneIn(2) ? LinkState::kDown : LinkState::kDraining);
  }
  return state;
}

}  // namespace bandway::test
