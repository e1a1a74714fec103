// How far apart nodes are in the bare topology, whatever is lit. No route is shorter, so these
// steer a search towards its goal and tell it early when a limit cannot be kept.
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
struct DistancesTo {
  T operator[](NodeId node) const { return row[node.value()]; }

  const T* row = nullptr;
};

using HopsTo = DistancesTo<uint8_t>;  // Neighbours differ by one at most.

// The distances to the nodes that have been asked about. It keeps the rows of up to 4,096 nodes on
// a network of as many, and fewer on a larger one, where several nodes take turns in each.
template <typename T>
class DistanceTable {
 public:
  explicit DistanceTable(size_t nodes)
      : width_(std::max<size_t>(nodes, 1)),
        owners_(std::min(width_, kMaxCells / width_)),
        cells_(std::make_unique_for_overwrite<T[]>(owners_.size() * width_)) {}

  // Calls `fill(row)` unless the row is at hand. The answer holds until the next call.
  template <typename Fill>
  DistancesTo<T> To(NodeId node, Fill fill) {
    const uint32_t index = node.value() % static_cast<uint32_t>(owners_.size());
    T* row = &cells_[index * width_];
    if (std::exchange(owners_[index], node) != node) fill(std::span(row, width_));
    return {row};
  }

 private:
  static constexpr size_t kMaxCells = size_t{1} << 24;

  size_t width_;
  std::vector<std::optional<NodeId>> owners_;
  std::unique_ptr<T[]> cells_;  // Untouched, and so not in memory, until they are used.
};

// Distances in hops. Every call must be for this network, or for one with the same links.
class Distances {
 public:
  explicit Distances(const Network& network) : table_(network.node_count()) {
    queue_.reserve(network.node_count());
  }

  HopsTo Hops(const Network& network, NodeId node) {
    return table_.To(node, [&](std::span<uint8_t> row) { Count(network, node, row); });
  }

 private:
  void Count(const Network& network, NodeId root, std::span<uint8_t> row);

  DistanceTable<uint8_t> table_;
  std::vector<NodeId> queue_;
};

// A weight for each arc, such as its length, and the least that it adds up to between two nodes.
class ArcWeights {
 public:
  static constexpr int32_t kMost = 1 << 30;  // Two of these can be added.

  template <typename Weigh>
  ArcWeights(const Network& network, Weigh weigh) : table_(network.node_count()) {
    for (const ArcId arc : network.arcs()) weights_.push_back(weigh(arc));
    if (!weights_.empty()) least_ = std::ranges::min(weights_);
  }

  int32_t operator[](ArcId arc) const { return weights_[arc]; }
  int32_t least() const { return least_; }
  // Good for either direction: each link counts with the lighter of its arcs.
  DistancesTo<uint32_t> To(const Network& network, NodeId node) {
    return table_.To(node, [&](std::span<uint32_t> row) { AddUp(network, node, row); });
  }

 private:
  void AddUp(const Network& network, NodeId root, std::span<uint32_t> row) const;

  IndexedVector<ArcId, int32_t> weights_;
  int32_t least_ = 0;
  DistanceTable<uint32_t> table_;
};

// All that the searches know of the bare topology.
struct Atlas {
  explicit Atlas(const Network& network)
      : distances(network),
        hops(network, [](ArcId) { return 1; }),
        lengths(network, [&](ArcId arc) { return network.length(arc); }),
        noise(network, [&](ArcId arc) { return network.noise(arc); }) {}

  Distances distances;
  ArcWeights hops;
  ArcWeights lengths;
  ArcWeights noise;
};

// The distance that is left to a walk which must pass some stops in turn. The last is its goal.
template <typename T>
class ToGo {
 public:
  // `distances_to(node)` gives a DistancesTo<T>, which must hold while this is in use if there is
  // only one stop.
  template <typename Lookup>
  void Reset(const Network& network, std::span<const NodeId> stops, Lookup distances_to) {
    legs_.resize(stops.size());
    copies_.resize(stops.size() > 1 ? stops.size() * network.node_count() : 0);
    int64_t beyond = 0;
    for (size_t i = stops.size(); i-- > 0;) {
      legs_[i] = {distances_to(stops[i]), beyond};
      if (copies_.empty()) return;
      T* copy = &copies_[i * network.node_count()];
      std::copy_n(std::exchange(legs_[i].distances.row, copy), network.node_count(), copy);
      if (i > 0) beyond += legs_[i].distances[stops[i - 1]];
    }
  }

  int64_t From(NodeId node, size_t stops_passed) const {
    return legs_[stops_passed].distances[node] + legs_[stops_passed].beyond;
  }

 private:
  struct Leg {
    DistancesTo<T> distances;  // To its stop.
    int64_t beyond = 0;        // From there on.
  };

  std::vector<Leg> legs_;
  std::vector<T> copies_;
};

}  // namespace bandway
