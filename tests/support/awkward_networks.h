// Small random networks with every feature that makes routing hard. A seed gives the same network
// everywhere, so a failure replays from its seed.
#pragma once

#include <cstdint>
#include <random>
#include <utility>
#include <vector>

#include "core/network/network.h"

namespace bandway::test {

class Dice {
 public:
  explicit Dice(uint64_t seed) : engine_(seed) {}

  int Below(size_t bound) { return static_cast<int>(engine_() % bound); }
  int Between(int low, int high) { return low + Below(high - low + 1); }
  bool OneIn(int odds) { return Below(odds) == 0; }
  template <typename Item>
  const Item& Any(const std::vector<Item>& items) {
    return items[Below(items.size())];
  }
  // Two different nodes.
  std::pair<NodeId, NodeId> Ends(const Network& network) {
    const int source = Below(network.node_count());
    return {NodeId(source),
            NodeId((source + 1 + Below(network.node_count() - 1)) % network.node_count())};
  }

 private:
  std::mt19937_64 engine_;
};

// Up to 7 nodes and 6 wavelengths, with parallel links, islands, scarce converters, unavailable
// wavelengths, mid_band_drop and reach, each in some of them. Every link has a length.
NetworkSpec AwkwardNetwork(Dice& dice);

// Gives `spec` three modes, which bear about one, two and four links, and its links their GSNRs.
void AddSignal(NetworkSpec& spec, Dice& dice);
// Gives `link` a GSNR for each direction, if the network of `spec` needs them.
void AddGsnrs(const NetworkSpec& spec, LinkSpec& link, Dice& dice);
// It draws nothing for a network without signal data.
ModeId AnyMode(const Network& network, Dice& dice);

// An awkward network with signal data.
NetworkSpec NoisyNetwork(Dice& dice);

// An awkward one with up to 1,024 wavelengths, of which only a few, far apart, are available. So it
// fills up quickly, and still crosses the words of every bit mask.
NetworkSpec WideNetwork(Dice& dice);

// One on which the cheapest walk from node 0 to node 1 tends to want one band twice on one arc.
NetworkSpec ClashingNetwork(Dice& dice);

}  // namespace bandway::test
