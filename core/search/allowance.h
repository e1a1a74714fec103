// A query's limits and the network's reach, for searches that must keep to them step by step.
#pragma once

#include <optional>

#include "core/search/distances.h"
#include "core/search/query.h"

namespace bandway {

// What a way has used of each limit. What is not limited stays 0, so it never tells ways apart.
struct Spent {
  bool NoMoreThan(const Spent& other) const {
    return length <= other.length && hops <= other.hops && conversions <= other.conversions &&
           segment_length <= other.segment_length;
  }

  int hops = 0;
  int conversions = 0;
  Metres length = 0;
  Metres segment_length = 0;
};

class Allowance {
 public:
  // For a search towards `goal`, which is either end of `query`. It holds until `distances` is
  // asked about another node.
  Allowance(const Network& network, const Query& query, NodeId goal, Distances& distances)
      : limits_(query.limits), reach_(query.ignore_reach ? std::nullopt : network.reach()) {
    if (limits_.hops) hops_to_go_ = distances.Hops(network, goal);
    if (limits_.length) length_to_go_ = distances.Lengths(network, goal);
  }

  // Adds a stretch that ends at `node`. Returns whether the goal may still be within the limits.
  bool Travel(Spent& spent, int hops, Metres length, NodeId node) const {
    return (!limits_.hops || (spent.hops += hops) + hops_to_go_[node] <= *limits_.hops) &&
           (!limits_.length || (spent.length += length) + length_to_go_[node] <= *limits_.length) &&
           (!reach_ || (spent.segment_length += length) <= *reach_);
  }

  // Adds a conversion. Returns whether it is allowed.
  bool Convert(Spent& spent) const {
    spent.segment_length = 0;
    return !limits_.conversions || ++spent.conversions <= *limits_.conversions;
  }

 private:
  Limits limits_;
  std::optional<Metres> reach_;
  HopsTo hops_to_go_;
  MetresTo length_to_go_;
};

}  // namespace bandway
