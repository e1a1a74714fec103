#include "core/search/labels/resources.h"

#include <utility>

namespace bandway {

void Resources::Reset(const Network& network, const Query& query, Atlas& atlas) {
  followed_ = count_ = 0;
  const auto add = [this](const auto& bound, Resource resource) {
    if (!bound) return;
    resource.bound = *bound;
    all_[count_++] = resource;
    if (*bound < ArcWeights::kMost) std::swap(all_[followed_++], all_[count_ - 1]);
  };
  add(query.limits.hops, {.weights = &atlas.hops});
  add(query.limits.length, {.weights = &atlas.lengths});
  add(query.limits.conversions, {.per_conversion = 1});
  add(query.Reach(network), {.weights = &atlas.lengths, .starts_afresh = true});
  add(query.MostNoise(network), {.weights = &atlas.noise, .starts_afresh = true});
}

bool Resources::Allow(const Route& route) const {
  return std::ranges::all_of(std::span(all_).first(count_), [&](const Resource& resource) {
    int64_t spent = int64_t{resource.per_conversion} * route.conversions();
    int64_t most = spent;
    route.ForEachSegment([&](const Segment&, std::span<const ArcId> arcs) {
      if (resource.weights == nullptr) return;
      if (resource.starts_afresh) spent = 0;
      for (const ArcId arc : arcs) spent += (*resource.weights)[arc];
      most = std::max(most, spent);
    });
    return most <= resource.bound;
  });
}

void Resources::Aim(const Network& network, std::span<const NodeId> stops) {
  for (size_t i = 0; i < followed_; ++i) {
    if (all_[i].weights == nullptr) continue;
    to_go_[i].Reset(network, stops, [&](NodeId to) { return all_[i].weights->To(network, to); });
  }
}

}  // namespace bandway
