#pragma once

#include <cstddef>
#include <cstdint>

namespace bandway::planning {

// SplitMix64. Every move has dice of its own, and Random takes longer to seed than a move to make.
class Dice {
 public:
  explicit Dice(uint64_t seed) : state_(seed) {}

  // From 0 to `bound` - 1, which is under 2^32.
  uint32_t Below(size_t bound) {
    uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return (bits >> 32) * bound >> 32;
  }
  bool OneIn(int odds) { return Below(odds) == 0; }
  // One of `items`, which is not empty.
  template <typename Items>
  const auto& Pick(const Items& items) {
    return items[Below(items.size())];
  }

 private:
  uint64_t state_;
};

}  // namespace bandway::planning
