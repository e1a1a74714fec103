// A query's limits, the network's reach and the mode's noise, as data. Each is a resource: a weight
// for each arc and for a conversion, a bound on their sum, and whether the sum starts afresh at a
// conversion.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "core/search/bounds/distances.h"
#include "core/search/query.h"

namespace bandway {

class Resources {
 public:
  static constexpr size_t kMost = 5;
  // What the light of one direction has spent of each. One that is not limited stays 0.
  using Spent = std::array<int32_t, kMost>;

  void Reset(const Network& network, const Query& query, Atlas& atlas);

  // Whether a whole route keeps to them all.
  bool Allow(const Route& route) const;

  // Prepares what follows, for a walk that passes `stops` and ends at the last.
  void Aim(const Network& network, std::span<const NodeId> stops);

  // Adds `arc`, by which the walk comes to `node`. Returns whether its goal may still be in bounds.
  bool Cross(Spent& spent, ArcId arc, NodeId node, size_t stops_passed) const {
    for (size_t i = 0; i < followed_; ++i) {
      const Resource& resource = all_[i];
      if (resource.weights == nullptr) continue;
      spent[i] += (*resource.weights)[arc];
      const int64_t ahead = resource.starts_afresh ? 0 : to_go_[i].From(node, stops_passed);
      if (spent[i] + ahead > resource.bound) return false;
    }
    return true;
  }

  // Adds a conversion. Returns whether it is in bounds.
  bool Convert(Spent& spent) const {
    for (size_t i = 0; i < followed_; ++i) {
      spent[i] = all_[i].starts_afresh ? 0 : spent[i] + all_[i].per_conversion;
      if (spent[i] > all_[i].bound) return false;
    }
    return true;
  }

  // The fewest conversions that the rest of the walk needs.
  int ConversionsAhead(const Spent& spent, NodeId node, size_t stops_passed) const {
    int64_t most = 0;
    for (size_t i = 0; i < followed_; ++i) {
      if (!all_[i].starts_afresh) continue;
      most = std::max(most, (spent[i] + to_go_[i].From(node, stops_passed) - 1) / all_[i].bound);
    }
    return static_cast<int>(std::min<int64_t>(most, kMaxNodes / 8));  // So that no cost overflows.
  }

  // Whether two walks that meet within a segment are in bounds together.
  bool Join(const Spent& one, const Spent& other) const {
    for (size_t i = 0; i < followed_; ++i) {
      if (int64_t{one[i]} + other[i] > all_[i].bound) return false;
    }
    return true;
  }

  bool NoMoreThan(const Spent& one, const Spent& other) const {
    for (size_t i = 0; i < followed_; ++i) {
      if (one[i] > other[i]) return false;
    }
    return true;
  }

 private:
  struct Resource {
    int64_t bound = 0;
    ArcWeights* weights = nullptr;  // Null if arcs weigh nothing.
    int32_t per_conversion = 0;
    bool starts_afresh = false;
  };

  // First come those that a walk follows. The others have a bound too high for Spent, such as over
  // a million kilometres, and only Allow() sees them.
  std::array<Resource, kMost> all_;
  size_t followed_ = 0;
  size_t count_ = 0;
  std::array<ToGo<uint32_t>, kMost> to_go_;
};

}  // namespace bandway
