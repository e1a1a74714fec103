// The paper's baseline: a network without wavebands, which converts every lightpath at every node.
//
// Wavelengths are then interchangeable, so an arc is just a count of the free ones, and a request
// takes the fewest hops over the arcs that have one. Ties go to the route that a breadth-first
// search finds first, trying lower arcs first. Converters are unlimited. Unavailable wavelengths
// are not counted, and a link longer than the network's reach carries nothing.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/simulation/fewest_hops.h"
#include "core/simulation/placer.h"

namespace bandway::simulation {

class MinHop final : public Placer {
 public:
  explicit MinHop(std::shared_ptr<const Network> network);

  std::optional<Handle> Place(NodePair pair) override;
  BlockReason WhyBlocked(NodePair pair) override;
  void Release(Handle handle) override;
  void Clear() override;

  const Totals& totals() const override { return totals_; }
  const NodeCounts& peak_converters() const override { return peaks_; }
  std::optional<Snapshot> ToSnapshot() const override { return std::nullopt; }

 private:
  bool IsUsable(ArcId arc) const { return free_wavelengths_[arc] > 0 && within_reach_[arc] != 0; }
  // Counts a route in (`sign` = 1) or out (-1).
  void Count(const FewestHops::Arcs& route, int sign);

  std::shared_ptr<const Network> network_;
  IndexedVector<ArcId, int> free_wavelengths_;
  ArcSet within_reach_;
  NodeCounts converters_;
  NodeCounts peaks_;
  Totals totals_;
  std::vector<FewestHops::Arcs> routes_;  // By handle.
  std::vector<Handle> vacant_;

  FewestHops search_;
};

}  // namespace bandway::simulation
