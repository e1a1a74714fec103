// The paper's baseline: a network without wavebands, which converts every lightpath at every node.
//
// Wavelengths are then interchangeable, so an arc is just a count of the free ones, and a request
// takes the fewest hops over the arcs that have one. Ties go to the route that a breadth-first
// search finds first, trying lower arcs first. Converters are unlimited. Unavailable wavelengths
// are not counted, and a link carries nothing that is not up, is longer than the network's reach,
// or is too noisy for a circuit's mode. The circuits of a snapshot to start from are placed anew.
//
// A duplex circuit goes back over the same links, and is symmetric whether or not it has to be. A
// protected one takes the fewest hops, and then the fewest that avoid that route's risks. Failing
// that it takes the disjoint pair with the fewest hops in all, if the two share no risk.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/search/query.h"
#include "core/simulation/fewest_hops.h"
#include "core/simulation/placer.h"

namespace bandway::simulation {

class MinHop final : public Placer {
 public:
  explicit MinHop(const Snapshot& start);

  std::optional<Handle> Place(NodePair pair, const CircuitTerms& terms = {},
                              BlockReason* why = nullptr) override;
  void Release(Handle handle) override;
  void Clear() override;

  const Totals& totals() const override { return totals_; }
  const NodeCounts& peak_converters() const override { return peaks_; }
  std::optional<Snapshot> ToSnapshot() const override { return std::nullopt; }

 private:
  using Arcs = FewestHops::Arcs;

  struct Circuit {
    CircuitKind kind;
    Arcs working;
    Arcs backup;
  };

  // These and the searches below go by `kind_`.
  bool HasRoom(ArcId arc) const {
    return free_wavelengths_[arc] > 0 &&
           (!kind_.is_duplex() || free_wavelengths_[Reverse(arc)] > 0);
  }
  bool IsUsable(ArcId arc) const { return HasRoom(arc) && spannable_[arc] != 0; }
  void TurnTo(const CircuitKind& kind);
  // The fewest hops over usable arcs; or over those of them that are not `excluded`.
  bool Find(NodePair pair, Arcs& route);
  bool FindAvoiding(const ArcSet& excluded, NodePair pair, Arcs& route);
  // Finds a `backup` for `working`, or else another pair in their place.
  bool Protect(NodePair pair, Arcs& working, Arcs& backup);
  // The arcs that a backup for `route` must keep off.
  ArcSet SharingRisksWith(NodePair pair, std::span<const ArcId> route) const;
  std::optional<std::array<std::vector<ArcId>, 2>> FindByFlow(NodePair pair) const;
  BlockReason WhyBlocked(NodePair pair);

  // Counts a circuit, or one of its lightpaths, in (`sign` = 1) or out (-1).
  void Count(const Circuit& circuit, int sign);
  void Count(std::span<const ArcId> route, int sign);

  std::shared_ptr<const Network> network_;
  LinkStates link_states_;
  std::vector<CircuitRequest> lit_;
  CircuitKind kind_;  // Of the latest request.
  ArcSet spannable_;  // For that kind.
  IndexedVector<ArcId, int> free_wavelengths_;
  NodeCounts converters_;
  NodeCounts peaks_;
  Totals totals_;
  std::vector<Circuit> circuits_;  // By handle.
  std::vector<Handle> vacant_;

  FewestHops search_;
};

}  // namespace bandway::simulation
