// How the light of one direction can cross the next link of a walk, and at what price.
//
// A walk goes along the light or against it. Against it, a waveband path is entered at its end, and
// can be left at any node. Along it, a path is entered at any node, and left at its end:
//
//   light     S ---new---> a ===ride===> b ===ride===> D
//   against   S <--new---- a <==ride==== b <==ride==== D      new links after a ride grow its path
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/base/bit_mask.h"
#include "core/search/cost_model.h"

namespace bandway {

// What the light of one direction did on the link that the walk has just crossed.
struct Lane {
  enum class Mode : uint8_t {
    kOpen,    // Nothing yet: the walk starts here, or has converted.
    kNew,     // It set up a band. With a `path`, it is growing that.
    kRiding,  // It rode `path`.
  };

  // Whether it can do all that `other` can do, on the wavelengths that both have.
  bool Covers(const Lane& other) const {
    if (mode == Mode::kOpen) return other.mode != Mode::kRiding;
    return mode == other.mode && (path == nullptr || path == other.path);
  }
  // Whether its segment can end here, and what that costs.
  bool CanLeave(bool along) const {
    return mode != Mode::kRiding || !along || position == path->arcs.size();
  }
  Price price_of_leaving() const { return mode == Mode::kRiding ? pending : 0; }

  const WavebandPath* path = nullptr;
  // A price that depends on what comes next. A ride pays it if it ends here, for what it strands.
  // A new link pays it if the light goes on, since it is then not its path's last.
  Price pending = 0;
  uint16_t position = 0;  // On a ride: how many arcs of the path are upstream.
  Mode mode = Mode::kOpen;
};

template <size_t kWords>
struct Move {
  Hop hop;  // As the walk goes.
  Lane lane;
  BitMask<kWords> wavelengths;  // Never empty.
  Price price;
};

template <size_t kWords>
class Moves {
 public:
  using Mask = BitMask<kWords>;

  // A lane at a node.
  struct From {
    NodeId node;
    const Lane& lane;
    const Mask& wavelengths;  // Those that its segment could have so far.
    bool along;
    bool is_origin;
    const Hop* only = nullptr;  // The hop to take, if another lane has chosen it.
  };

  void Reset(const State& state, const Query& query, const CostModel& model) {
    state_ = &state;
    query_ = &query;
    model_ = &model;
    const int size = state.network().band_size();
    for (int band = std::ssize(bands_); band < state.network().bands(); ++band) {
      bands_.push_back(Mask::Range(band * size, (band + 1) * size));
    }
  }

  // Calls `visit(move)` for each.
  template <typename Visitor>
  void ForEach(const From& from, Visitor visit) const {
    const Lane& lane = from.lane;
    if (lane.mode == Lane::Mode::kRiding) {
      const size_t last = from.along ? lane.path->arcs.size() : 0;
      if (lane.position != last) return RideOn(from, lane, from.wavelengths, 0, visit);
      if (from.along || !model_->grows) return;
    }
    const std::span<const Hop> hops =
        from.only != nullptr ? std::span(from.only, 1) : state_->network().hops_from(from.node);
    for (const Hop& hop : hops) SetUp(from, hop, visit);
    if (from.along && (lane.mode == Lane::Mode::kOpen || model_->grows)) BoardAlong(from, visit);
    if (!from.along && lane.mode == Lane::Mode::kOpen) BoardAgainst(from, visit);
  }

  // Takes the next arc of the path of `lane`, which has cost `price` to enter.
  template <typename Visitor>
  void RideOn(const From& from, Lane lane, const Mask& wavelengths, Price price,
              Visitor& visit) const {
    const ArcId arc = lane.path->arcs[from.along ? lane.position++ : --lane.position];
    const ArcId step = from.along ? arc : Reverse(arc);
    const Mask free = wavelengths.Within(Mask::Of(spectrum().free_wavelengths(), arc));
    if (free.Empty() || query_->Excludes(arc)) return;
    if (from.only != nullptr && step != from.only->arc) return;
    if (!from.along) lane.pending -= model_->Stranded(spectrum(), {&arc, 1});
    price += model_->Hop(spectrum(), arc) +
             query_->CountHeldAlone(lane.path->band, {&arc, 1}) * model_->last_link.front();
    visit(Move<kWords>{{step, state_->network().head(step)}, lane, free, price});
  }

  bool IsOn(const WavebandPath& path, NodeId node) const {
    const auto reaches = [&](ArcId arc) { return state_->network().head(arc) == node; };
    return state_->network().tail(path.arcs.front()) == node ||
           std::ranges::any_of(path.arcs, reaches);
  }

 private:
  const Spectrum& spectrum() const { return state_->spectrum(); }

  template <typename Visitor>
  void SetUp(const From& from, const Hop& hop, Visitor& visit) const {
    const ArcId arc = from.along ? hop.arc : Reverse(hop.arc);
    const Mask unused = from.wavelengths.Within(Mask::Of(spectrum().unused_wavelengths(), arc));
    if (unused.Empty() || query_->Excludes(arc)) return;
    if (from.lane.path != nullptr && IsOn(*from.lane.path, hop.head)) return;
    const bool may_be_last = from.along || from.lane.mode == Lane::Mode::kOpen;
    const Price link = model_->NewLink(spectrum(), arc, may_be_last);
    const Price pending = from.along ? model_->NewLink(spectrum(), arc, false) - link : 0;
    visit(Move<kWords>{hop,
                       {.path = from.lane.path, .pending = pending, .mode = Lane::Mode::kNew},
                       unused,
                       from.lane.pending + model_->Hop(spectrum(), arc) + link});
  }

  // From new links, only a path that starts here can be entered.
  template <typename Visitor>
  void BoardAlong(const From& from, Visitor& visit) const {
    const bool may_drop = state_->network().mid_band_drop();
    for (const Ride& ride :
         may_drop ? state_->droppable_at(from.node) : state_->rides_from(from.node)) {
      if (from.only != nullptr && ride.first_arc != from.only->arc) continue;
      const Mask wavelengths = from.wavelengths.Within(bands_[ride.band]);
      if (wavelengths.Empty()) continue;
      const Lane lane = Aboard(ride.path_slot, ride.hops);
      if (from.lane.mode == Lane::Mode::kNew && lane.position != 0) continue;
      RideOn(from, lane, wavelengths, from.lane.pending + Stranded(lane), visit);
    }
  }

  template <typename Visitor>
  void BoardAgainst(const From& from, Visitor& visit) const {
    const auto board = [&](const Ride& ride, int hops_downstream) {
      Lane lane = Aboard(ride.path_slot, hops_downstream);
      lane.pending = Stranded(lane);
      if (lane.position == 0) return;
      RideOn(from, lane, from.wavelengths.Within(bands_[ride.band]), 0, visit);
    };
    const std::span<const Ride> rides = state_->rides_into(from.node);
    for (auto longest = rides.begin(); longest != rides.end(); longest += longest->hops) {
      board(*longest, 0);
    }
    if (!from.is_origin) return;
    for (const Ride& onward : state_->droppable_at(from.node)) board(onward, onward.hops);
  }

  Lane Aboard(uint32_t slot, size_t hops_downstream) const {
    const WavebandPath& path = state_->waveband_paths()[slot];
    return {&path, 0, static_cast<uint16_t>(path.arcs.size() - hops_downstream),
            Lane::Mode::kRiding};
  }
  Price Stranded(const Lane& lane) const {
    return model_->Stranded(spectrum(), std::span(lane.path->arcs).first(lane.position));
  }

  const State* state_ = nullptr;
  const Query* query_ = nullptr;
  const CostModel* model_ = nullptr;
  std::vector<Mask> bands_;  // The wavelengths of each.
};

}  // namespace bandway
