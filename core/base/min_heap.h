#pragma once

#include <cstddef>
#include <vector>

namespace bandway {

// A binary heap of numbers. Unlike std::priority_queue, it picks the smaller child without a
// branch, which the processor would guess wrong half the time.
template <typename Key>
class MinHeap {
 public:
  bool empty() const { return keys_.empty(); }
  Key top() const { return keys_.front(); }
  void Clear() { keys_.clear(); }

  void Push(Key key) {
    keys_.push_back(key);
    Raise(keys_.size() - 1, key);
  }

  void Pop() {
    const size_t last = keys_.size() - 1;
    size_t hole = 0;
    for (size_t child = 1; child < last; child = 2 * hole + 1) {
      child += keys_[child + 1] < keys_[child] ? 1 : 0;
      keys_[hole] = keys_[child];
      hole = child;
    }
    if (hole != last) Raise(hole, keys_[last]);
    keys_.pop_back();
  }

 private:
  void Raise(size_t hole, Key key) {
    for (; hole > 0 && key < keys_[(hole - 1) / 2]; hole = (hole - 1) / 2) {
      keys_[hole] = keys_[(hole - 1) / 2];
    }
    keys_[hole] = key;
  }

  std::vector<Key> keys_;
};

}  // namespace bandway
