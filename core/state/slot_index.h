#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "core/base/status.h"

namespace bandway {

// The slot of each id in a RecordTable: a hash table whose chains run through the slots.
//
// Ids are issued in sequence, and multiplying by the golden ratio spreads a sequence evenly. So
// nearly every chain has one entry at most, which a general hash table cannot count on.
template <typename RecordId>
class SlotIndex {
 public:
  using Slot = uint32_t;

  std::optional<Slot> Find(RecordId id) const {
    if (heads_.empty()) return std::nullopt;
    for (Slot slot = heads_[ChainOf(id)]; slot != kEnd; slot = entries_[slot].next) {
      if (entries_[slot].id == id) return slot;
    }
    return std::nullopt;
  }

  // `slot` must be vacant, and within the room that has been made.
  void Add(RecordId id, Slot slot) {
    BANDWAY_CHECK(!Find(id));
    Link(id, slot);
  }
  void Remove(Slot slot) {
    Slot* link = &heads_[ChainOf(entries_[slot].id)];
    while (*link != slot) link = &entries_[*link].next;
    *link = entries_[slot].next;
  }
  void Clear() { std::ranges::fill(heads_, kEnd); }

  // Makes room for the slots below `count`, which is more than before.
  void Grow(size_t count) {
    entries_.resize(count);
    const size_t chains = std::bit_ceil(kChainsPerSlot * count);
    if (chains == heads_.size()) return;
    shift_ = 64 - std::countr_zero(chains);
    for (Slot slot : std::exchange(heads_, std::vector<Slot>(chains, kEnd))) {
      while (slot != kEnd) {
        const Entry entry = entries_[slot];
        Link(entry.id, std::exchange(slot, entry.next));
      }
    }
  }

 private:
  static constexpr Slot kEnd = ~Slot{0};
  static constexpr size_t kChainsPerSlot = 2;
  static constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;

  struct Entry {
    RecordId id;
    Slot next = kEnd;
  };

  size_t ChainOf(RecordId id) const {
    return (id.epoch * kGoldenRatio + id.serial) * kGoldenRatio >> shift_;
  }
  void Link(RecordId id, Slot slot) {
    entries_[slot] = {id, std::exchange(heads_[ChainOf(id)], slot)};
  }

  std::vector<Slot> heads_;
  std::vector<Entry> entries_;  // By slot.
  int shift_ = 0;
};

}  // namespace bandway
