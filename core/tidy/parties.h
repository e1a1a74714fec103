// Chooses the legs that are replanned together.
//
// Most gains take several moves: a band is freed only when all its riders leave, and a conversion
// goes only when one band is clear on both sides of it.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/planning/dice.h"
#include "core/tidy/timeline.h"

namespace bandway::tidy {

inline constexpr size_t kLargestParty = 24;

class Parties {
 public:
  // Both must outlive this. Some leg must be free to move.
  Parties(const Travellers& travellers, const Timeline& timeline);

  // Legs that may move, without repeats, in the order in which to route them.
  std::span<const LegId> Choose(planning::Dice& dice);

 private:
  // One segment of a route.
  struct Stretch {
    std::span<const ArcId> arcs;
    int band;
  };

  void Add(LegId leg);
  void AddRiders(ArcId arc, int band);
  // Those of another waveband path that ends where `stretch` does.
  void AddPathWithSameEnd(const Stretch& stretch, planning::Dice& dice);
  // Those on `arcs` in a band that few have to leave.
  void ClearABand(std::span<const ArcId> arcs, planning::Dice& dice);

  const Travellers& travellers_;
  const Timeline& timeline_;
  const Network& network_;
  std::vector<LegId> movable_;
  IndexedVector<NodeId, std::vector<LegId>> arriving_;  // By the destination of either direction.
  std::vector<Stretch> stretches_;
  std::vector<LegId> party_;
};

}  // namespace bandway::tidy
