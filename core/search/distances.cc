#include "core/search/distances.h"

#include <limits>

#include "core/search/min_heap.h"

namespace bandway {

void Distances::CountHops(const Network& network, NodeId root, std::span<uint8_t> row) {
  constexpr uint8_t kMost = std::numeric_limits<uint8_t>::max();
  std::ranges::fill(row, kMost);
  row[root.value()] = 0;
  queue_[0] = root;
  for (size_t next = 0, end = 1; next < end; ++next) {
    const uint8_t count = row[queue_[next].value()] + 1;
    if (count == kMost) return;
    for (const Hop& hop : network.hops_from(queue_[next])) {
      if (row[hop.head.value()] != kMost) continue;
      row[hop.head.value()] = count;
      queue_[end++] = hop.head;
    }
  }
}

void Distances::AddUpLengths(const Network& network, NodeId root, std::span<uint32_t> row) {
  std::ranges::fill(row, std::numeric_limits<uint32_t>::max());
  row[root.value()] = 0;
  MinHeap queue;  // A length in the high half of each word, and a node in the low half.
  for (queue.Push(root.value()); !queue.empty();) {
    const auto length = static_cast<Metres>(queue.top() >> 32);
    const NodeId node(static_cast<uint32_t>(queue.top()));
    queue.Pop();
    if (length > row[node.value()]) continue;
    for (const Hop& hop : network.hops_from(node)) {
      const uint64_t further = length + network.length(hop.arc);
      if (further >= row[hop.head.value()]) continue;
      row[hop.head.value()] = further;
      queue.Push(further << 32 | hop.head.value());
    }
  }
}

}  // namespace bandway
