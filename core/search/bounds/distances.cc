#include "core/search/bounds/distances.h"

#include <limits>

#include "core/base/min_heap.h"

namespace bandway {

void Distances::Count(const Network& network, NodeId root, std::span<uint8_t> row) {
  constexpr uint8_t kMost = std::numeric_limits<uint8_t>::max();
  std::ranges::fill(row, kMost);
  row[root.value()] = 0;
  queue_.assign(1, root);
  for (size_t next = 0; next < queue_.size(); ++next) {
    const uint8_t count = row[queue_[next].value()] + 1;
    if (count == kMost) return;
    for (const Hop& hop : network.hops_from(queue_[next])) {
      if (row[hop.head.value()] != kMost) continue;
      row[hop.head.value()] = count;
      queue_.push_back(hop.head);
    }
  }
}

void ArcWeights::AddUp(const Network& network, NodeId root, std::span<uint32_t> row) const {
  std::ranges::fill(row, std::numeric_limits<uint32_t>::max());
  row[root.value()] = 0;
  MinHeap<uint64_t> queue;  // A sum in the high half of each word, and a node in the low half.
  for (queue.Push(root.value()); !queue.empty();) {
    const uint64_t sum = queue.top() >> 32;
    const NodeId node(static_cast<uint32_t>(queue.top()));
    queue.Pop();
    if (sum > row[node.value()]) continue;
    for (const Hop& hop : network.hops_from(node)) {
      const uint64_t further = sum + std::min(weights_[hop.arc], weights_[Reverse(hop.arc)]);
      if (further >= row[hop.head.value()]) continue;
      row[hop.head.value()] = further;
      queue.Push(further << 32 | hop.head.value());
    }
  }
}

}  // namespace bandway
