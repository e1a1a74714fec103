// How far apart nodes are in the bare topology, whatever is lit. No route is shorter, so these
// steer a search towards its destination and tell it early when a limit cannot be kept.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/network/network.h"

namespace bandway {

// From every node to one node. A distance that does not fit in T is T's highest value.
template <typename T>
class DistancesTo {
 public:
  DistancesTo() = default;
  explicit DistancesTo(const T* row) : row_(row) {}
  T operator[](NodeId node) const { return row_[node.value()]; }

 private:
  const T* row_ = nullptr;
};

using HopsTo = DistancesTo<uint8_t>;  // Neighbours differ by one at most.
using MetresTo = DistancesTo<uint32_t>;

// Works out the distances to a node when they are first asked for, and keeps up to 16 MiB of each
// kind. That is all the hops for 4,096 nodes, and all the lengths for 2,048. An answer holds until
// the next call of the same method.
class Distances {
 public:
  // Every call must be for this network, or for one with the same links.
  explicit Distances(const Network& network)
      : hops_(network.node_count()), metres_(network.node_count()), queue_(network.node_count()) {}

  HopsTo Hops(const Network& network, NodeId node) {
    return hops_.Of(node, [&](std::span<uint8_t> row) { CountHops(network, node, row); });
  }
  MetresTo Lengths(const Network& network, NodeId node) {
    return metres_.Of(node, [&](std::span<uint32_t> row) { AddUpLengths(network, node, row); });
  }

 private:
  // Where the rows do not all fit, several nodes take turns in each.
  template <typename T>
  class Table {
   public:
    explicit Table(size_t nodes)
        : width_(std::max<size_t>(nodes, 1)),
          owners_(std::min(width_, kMaxBytes / sizeof(T) / width_)),
          cells_(std::make_unique_for_overwrite<T[]>(owners_.size() * width_)) {}

    template <typename Fill>
    DistancesTo<T> Of(NodeId node, Fill fill) {
      const uint32_t index = node.value() % static_cast<uint32_t>(owners_.size());
      T* row = &cells_[index * width_];
      if (std::exchange(owners_[index], node) != node) fill(std::span(row, width_));
      return DistancesTo<T>(row);
    }

   private:
    static constexpr size_t kMaxBytes = size_t{16} << 20;

    size_t width_;
    std::vector<std::optional<NodeId>> owners_;
    std::unique_ptr<T[]> cells_;  // Untouched, and so not in memory, until they are used.
  };

  void CountHops(const Network& network, NodeId root, std::span<uint8_t> row);
  static void AddUpLengths(const Network& network, NodeId root, std::span<uint32_t> row);

  Table<uint8_t> hops_;
  Table<uint32_t> metres_;
  std::vector<NodeId> queue_;
};

}  // namespace bandway
