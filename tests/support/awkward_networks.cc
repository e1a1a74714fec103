#include "tests/support/awkward_networks.h"

#include <algorithm>
#include <array>
#include <string>

#include "absl/strings/str_cat.h"
#include "tests/support/networks.h"

namespace bandway::test {
namespace {

void AddLink(NetworkSpec& spec, int a, int b, Dice& dice) {
  if (a == b) return;
  spec.links.push_back({absl::StrCat("link", spec.links.size()), spec.nodes[a].name,
                        spec.nodes[b].name, dice.Between(0, 5)});
  if (dice.OneIn(3)) spec.links.back().srlgs = {absl::StrCat("duct", dice.Below(2))};
}

void WithholdWavelengths(const NetworkSpec& spec, LinkSpec& link, int odds, Dice& dice) {
  for (int w = 0; w < spec.wavelengths; ++w) {
    if (dice.OneIn(odds)) link.unavailable_wavelengths.push_back(w);
  }
}

NetworkSpec Topology(int max_nodes, Dice& dice) {
  NetworkSpec spec = {.mid_band_drop = dice.OneIn(3)};
  const int nodes = dice.Between(2, max_nodes);
  const bool scarce_converters = !dice.OneIn(3);
  for (int node = 0; node < nodes; ++node) {
    spec.nodes.push_back({absl::StrCat("node", node)});
    if (scarce_converters && !dice.OneIn(5)) spec.nodes.back().converters = dice.Below(3);
    if (node == 0 || dice.OneIn(20)) continue;
    AddLink(spec, node, dice.OneIn(2) ? node - 1 : dice.Below(node), dice);
  }
  for (int extra = dice.Below(4); extra > 0; --extra) {
    const int a = dice.Below(nodes);
    AddLink(spec, a, dice.Below(nodes), dice);
  }
  if (dice.OneIn(5)) spec.reach_km = dice.Between(3, 9);
  return spec;
}

}  // namespace

NetworkSpec AwkwardNetwork(Dice& dice) {
  NetworkSpec spec = Topology(7, dice);
  spec.band_size = dice.Between(1, 3);
  spec.wavelengths = spec.band_size * dice.Between(1, spec.band_size == 3 ? 2 : 3);
  if (dice.OneIn(2)) {
    for (LinkSpec& link : spec.links) WithholdWavelengths(spec, link, 4, dice);
  }
  return spec;
}

void AddSignal(NetworkSpec& spec, Dice& dice) {
  spec.signal = {.symbol_rate_gbaud = 32,
                 .margin_db = 0.5 * dice.Below(3),
                 .modes = {{"plain", 200, 15.3}, {"fast", 400, 18.2}, {"sturdy", 100, 12.4}}};
  if (dice.OneIn(2)) spec.signal->ends_gsnr_db = 30;
  for (LinkSpec& link : spec.links) AddGsnrs(spec, link, dice);
}

void AddGsnrs(const NetworkSpec& spec, LinkSpec& link, Dice& dice) {
  if (!spec.signal) return;
  link.gsnr_ab_db = dice.Between(17, 26);
  link.gsnr_ba_db = *link.gsnr_ab_db + dice.Between(-2, 2);
}

ModeId AnyMode(const Network& network, Dice& dice) {
  return network.signal() ? ModeId(dice.Below(network.spec().signal->modes.size())) : kDefaultMode;
}

NetworkSpec NoisyNetwork(Dice& dice) {
  NetworkSpec spec = AwkwardNetwork(dice);
  AddSignal(spec, dice);
  return spec;
}

NetworkSpec WideNetwork(Dice& dice) {
  // Wavelengths and band size: one to sixteen words of colours, and bands that straddle words.
  constexpr std::array<std::pair<int, int>, 8> kShapes = {
      {{65, 1}, {160, 1}, {195, 3}, {300, 1}, {400, 100}, {1024, 1}, {1024, 2}, {1024, 1024}}};
  NetworkSpec spec = Topology(5, dice);
  std::tie(spec.wavelengths, spec.band_size) = kShapes[dice.Below(kShapes.size())];
  const std::array<int, 6> scattered = {63,
                                        64,
                                        spec.wavelengths - 2,
                                        spec.wavelengths - 1,
                                        dice.Below(spec.wavelengths),
                                        dice.Below(spec.wavelengths)};
  for (LinkSpec& link : spec.links) {
    for (int w = 0; w < spec.wavelengths; ++w) {
      if (std::ranges::count(scattered, w) == 0 || dice.OneIn(4)) {
        link.unavailable_wavelengths.push_back(w);
      }
    }
  }
  return spec;
}

NetworkSpec ClashingNetwork(Dice& dice) {
  // Only C converts. Both the way there and the way on cross from A to B.
  NetworkSpec spec = SpecOf("S-T:1 S-A:2 A-B:1 B-C:1 C-A:1 B-T:2 A-X:1", 2, 2);
  spec.links.erase(spec.links.begin());
  for (NodeSpec& node : spec.nodes) node.converters = node.name == "C" ? 2 : 0;
  if (dice.OneIn(3)) {
    // The same colour twice: S to T is too long for one segment, and so is S to C by way of C-A.
    spec.reach_km = 4;
    spec.wavelengths = spec.band_size = 1;
    if (dice.OneIn(2)) LinkNamed(spec, "C-A").length_km = 0;
    LinkNamed(spec, "B-C").length_km = dice.Between(0, 1);
  } else {
    LinkNamed(spec, "S-A").unavailable_wavelengths = {1};
    LinkNamed(spec, "B-C").unavailable_wavelengths = {1};
    LinkNamed(spec, "C-A").unavailable_wavelengths = {0};
    LinkNamed(spec, "B-T").unavailable_wavelengths = {0};
  }
  for (int extra = dice.Below(4); extra > 0; --extra) {
    const int a = dice.Between(2, 5);
    const size_t links = spec.links.size();
    AddLink(spec, a, dice.Between(2, 5), dice);
    if (spec.links.size() > links) WithholdWavelengths(spec, spec.links.back(), 3, dice);
  }
  return spec;
}

}  // namespace bandway::test
