#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>

#include "core/search/labels/moves.h"
#include "core/search/labels/resources.h"

namespace bandway {

inline constexpr uint32_t kNoLabel = std::numeric_limits<uint32_t>::max();

// A walk from the origin to `node`, on any of a set of wavelengths.
//
// It has a lane for the light of each direction. Lanes that must be symmetric share one set of
// wavelengths, and convert together.
template <size_t kWords, Directions kDirections>
struct Label {
  using Mask = BitMask<kWords>;
  static constexpr size_t kLanes = kDirections == Directions::kOneWay ? 1 : 2;
  static constexpr size_t kMasks = kDirections == Directions::kBoth ? 2 : 1;

  Mask& wavelengths_of(size_t lane) { return wavelengths[lane % kMasks]; }
  const Mask& wavelengths_of(size_t lane) const { return wavelengths[lane % kMasks]; }
  size_t Count(Lane::Mode mode) const { return std::ranges::count(lanes, mode, &Lane::mode); }
  bool is_open() const { return Count(Lane::Mode::kOpen) == kLanes; }

  // Whether this label, at the same node, is as good as `other` on the wavelengths that both have.
  bool Dominates(const Label& other, const CostModel& model, const Resources& resources) const {
    if (cost > other.cost || (claimed & ~other.claimed) != 0) return false;
    Price more_pending = 0;
    for (size_t i = 0; i < kLanes; ++i) {
      if (!lanes[i].Covers(other.lanes[i]) || !resources.NoMoreThan(spent[i], other.spent[i])) {
        return false;
      }
      more_pending += std::max<Price>(lanes[i].pending - other.lanes[i].pending, 0);
    }
    return more_pending == 0 || cost + model.CostOf(more_pending, 0) <= other.cost;
  }

  // Takes away the choices of wavelengths that `rival` has too, as far as sets can say so. Returns
  // whether any remain.
  bool Strike(const Label& rival) {
    for (size_t i = 0; i < kMasks; ++i) {
      if (kMasks == 2 && !wavelengths_of(i + 1).Without(rival.wavelengths_of(i + 1)).Empty())
        continue;
      wavelengths[i] = wavelengths[i].Without(rival.wavelengths[i]);
      if (wavelengths[i].Empty()) return false;
    }
    return true;
  }

  Cost cost = 0;
  std::array<Mask, kMasks> wavelengths;  // That each lane's latest segment could have.
  std::array<Lane, kLanes> lanes;
  uint64_t claimed = 0;  // A bit for each Scarce thing that is watched.
  std::array<Resources::Spent, kLanes> spent = {};
  NodeId node;
  ArcId arc;  // By which the walk came, if it has `hops`.
  uint32_t parent = kNoLabel;
  uint32_t older_rival = kNoLabel;
  uint16_t stops_passed = 0;
  uint16_t hops = 0;  // Since the parent. More than one only for a ride against the light.
};

// Writes down the light of one lane of the walk that ends with `last`.
template <typename Label>
void ReadLane(std::span<const Label> labels, const Label& last, size_t lane, bool along,
              int first_wavelength, Route& route) {
  route.Clear();
  bool in_segment = false;
  for (const Label* label = &last; label->parent != kNoLabel; label = &labels[label->parent]) {
    const Lane& light = label->lanes[lane];
    if (light.mode == Lane::Mode::kOpen) in_segment = false;
    if (label->hops == 0) continue;
    if (!std::exchange(in_segment, true)) {
      const auto& all = label->wavelengths_of(lane);
      const auto preferred = all.Without(Label::Mask::Range(0, first_wavelength));
      route.segments.push_back({light.path != nullptr ? light.path->id : WavebandPathId(),
                                (preferred.Empty() ? all : preferred).Lowest()});
    }
    route.arcs.push_back(along ? label->arc : Reverse(label->arc));
    for (int i = 1; i < label->hops; ++i)
      route.arcs.push_back(light.path->arcs[light.position + i]);
    route.segments.back().hops += label->hops;
  }
  if (!along) return;
  std::ranges::reverse(route.arcs);
  std::ranges::reverse(route.segments);
}

}  // namespace bandway
