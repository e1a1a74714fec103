// A small number for each of eight bands, which one instruction handles together. A comparison
// gives all bits or none in each lane, and `?:` chooses lane by lane.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace bandway::tidy {

inline constexpr int kLanes = 8;
using Lanes [[gnu::vector_size(2 * kLanes)]] = int16_t;

inline Lanes InEachLane(int value) { return Lanes{} + static_cast<int16_t>(value); }
inline Lanes Lesser(Lanes one, Lanes other) { return one < other ? one : other; }

inline bool AnyLane(Lanes mask) {
  const auto halves = std::bit_cast<std::array<uint64_t, 2>>(mask);
  return (halves[0] | halves[1]) != 0;
}

inline int LeastLane(Lanes lanes) {
  lanes = Lesser(lanes, __builtin_shufflevector(lanes, lanes, 4, 5, 6, 7, 0, 1, 2, 3));
  lanes = Lesser(lanes, __builtin_shufflevector(lanes, lanes, 2, 3, 0, 1, 6, 7, 4, 5));
  return std::min(lanes[0], lanes[1]);
}

}  // namespace bandway::tidy
