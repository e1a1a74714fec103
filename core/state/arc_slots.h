#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/network/network.h"

namespace bandway {

// For each arc and each of its wavelengths or bands, the slot of the record that last took it.
// Nothing is noted when it is given back: the Spectrum tells which entries still hold.
class ArcSlots {
 public:
  ArcSlots(const Network& network, int per_arc) : per_arc_(per_arc), slots_(network.arc_count()) {}

  uint32_t at(ArcId arc, int number) const { return slots_[arc][number]; }

  void Set(std::span<const ArcId> arcs, int number, uint32_t slot) {
    for (const ArcId arc : arcs) {
      // Most arcs of a large network are never used.
      if (slots_[arc].empty()) slots_[arc].resize(per_arc_);
      slots_[arc][number] = slot;
    }
  }

 private:
  int per_arc_;
  IndexedVector<ArcId, std::vector<uint32_t>> slots_;
};

}  // namespace bandway
