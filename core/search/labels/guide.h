// Floors that know about wavelengths: the labels of a one-way walk from the other end.
//
// Two directions that choose their wavelengths apart make for very many labels. Neither can do
// better than it would alone, and that rules out nearly all of them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "core/search/labels/label.h"

namespace bandway {

template <size_t kWords>
class Guide {
 public:
  void Reset(const Network& network, std::span<const Label<kWords, Directions::kOneWay>> labels) {
    rests_.clear();
    first_.assign(network.node_count() + 1, 0);
    for (const auto& label : labels) {
      if (label.wavelengths[0].Empty()) continue;
      rests_.push_back(
          {label.cost, label.wavelengths[0], label.spent[0], label.node, label.stops_passed});
      ++first_[label.node.value() + 1];
    }
    std::ranges::sort(rests_, {}, [](const Rest& rest) { return std::pair(rest.node, rest.cost); });
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
  }

  // The least that the rest can cost for a lane at `node`, or kNoCeiling if no rest goes with it.
  Cost From(NodeId node, size_t vias_ahead, const BitMask<kWords>& wavelengths,
            const Resources::Spent& spent, const Resources& resources, int64_t& steps) const {
    for (size_t i = first_[node.value()]; i < first_[node.value() + 1]; ++i, ++steps) {
      const Rest& rest = rests_[i];
      if (!rest.wavelengths.Within(wavelengths).Empty() && rest.vias_passed >= vias_ahead &&
          resources.Join(rest.spent, spent)) {
        return rest.cost;
      }
    }
    return kNoCeiling;
  }

 private:
  struct Rest {
    Cost cost;
    BitMask<kWords> wavelengths;
    Resources::Spent spent;
    NodeId node;
    uint32_t vias_passed;
  };

  std::vector<Rest> rests_;      // By node, and then by cost.
  std::vector<uint32_t> first_;  // Into rests_, for each node and one past the last.
};

}  // namespace bandway
