// A plan in the making: for each leg, the routes that it takes one after another, and when.
//
//   leg 1   ---- old ----|------------- new ---------->      A stay is one leg on one route. At a
//   leg 2   ------ old --------|-- aside --|--- new -->      move, both of its stays are lit.
//
// The five rules can be judged two segments at a time: where two share a band on an arc, they must
// differ in wavelength, and neither come from nor go on to different arcs. So a plan is hitless if
// no two stays that clash overlap in time, and a move that was planned long ago can be replanned.
//
// Under mid_band_drop, a segment that leaves early also holds the rest of its path, unlit. That is
// nearly always on the safe side, and MakeMove() has the last word.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "core/search/query.h"
#include "core/tidy/lanes.h"
#include "core/tidy/prices.h"
#include "core/tidy/travellers.h"

namespace bandway::tidy {

// Only its order matters. What was lit before the plan is from 0.
using Time = int16_t;
inline constexpr Time kForever = std::numeric_limits<Time>::max();

inline constexpr ArcId kNoArc(std::numeric_limits<uint32_t>::max());

// One band of one arc, or the converters of a node that could run out of them.
using CellId = Index<struct CellTag>;
using StayId = Index<struct StayTag>;

// What a stay takes of a cell.
struct Hold {
  static constexpr int32_t kUnlit = -1;

  bool ClashesWith(const Hold& other) const {
    return (seat == other.seat && seat != kUnlit) || next != other.next ||
           (previous != other.previous && previous != kNoArc && other.previous != kNoArc);
  }

  CellId cell;
  int32_t seat = 0;         // Which wavelength of the band, or which converter.
  ArcId previous = kNoArc;  // Of the segment.
  ArcId next = kNoArc;      // Of the waveband path.
  int32_t upstream = 0;     // About what the segment's earlier arcs cost.
};

struct Stay {
  LegId leg;
  Way way;  // On no waveband path in particular.
  std::vector<Hold> holds;
  Time from = 0;
  Time until = kForever;
};

inline int ConversionsOf(const Way& way) {
  return way.forward.conversions() + std::max(way.reverse.conversions(), 0);
}

// Eight cells of one arc, as a search reads them. Each time is the last at which something holds.
struct Cells {
  // Arcs that leave one node all but never share a tag. If they do, a search merely fails.
  static int16_t TagOf(ArcId arc) { return static_cast<int16_t>(arc.value() & 0x7fff); }
  static constexpr int16_t kEnd = -1;

  Lanes held;      // A stay is here.
  Lanes blocked;   // There is no wavelength free, or the stays here part ways.
  Lanes fed;       // A stay comes here from another arc.
  Lanes next;      // The tag of where the last stay goes on to, or kEnd.
  Lanes riders;    // How many stay for ever.
  Lanes upstream;  // The highest among those.
};

class Timeline {
 public:
  // With no stay yet. `network` and `objective` must outlive this.
  Timeline(const Network& network, size_t legs, const Prices& objective);

  const Network& network() const { return network_; }
  int moves() const { return moves_; }
  // The objective after the last move, but for a constant, with `percent` of the optical ports.
  int64_t cost(int percent) const {
    return cost_ + onward_links_ * objective_.onward_link.front() * percent / 100;
  }
  // The work that keeping it has taken so far.
  int64_t steps() const { return steps_; }

  const Stay& operator[](StayId id) const { return stays_[id]; }
  size_t stay_capacity() const { return stays_.size(); }
  size_t leg_count() const { return itineraries_.size(); }
  std::span<const StayId> itinerary(LegId leg) const { return itineraries_[leg]; }
  const Stay& last_stay(LegId leg) const { return stays_[itineraries_[leg].back()]; }

  // These change one leg, and leave it to the caller to keep clashing stays apart in time.
  void Push(Stay stay);
  Stay Pop(LegId leg);
  void SetFrom(StayId id, Time from) { stays_[id].from = from; }
  void SetUntil(StayId id, Time until);

  // Calls `visit(id)`, perhaps more than once, for each other stay that clashes with `stay`.
  template <typename Visitor>
  void ForEachClash(const Stay& stay, Visitor visit) const;
  // Calls `visit(leg)` for those that are on `band` of `arc` in the end.
  template <typename Visitor>
  void ForEachRider(ArcId arc, int band, Visitor visit) const;
  // Where the latest stay on `band` of `arc` goes on to.
  ArcId NextOf(ArcId arc, int band) const;
  // How many stays hold `cell` at `time`.
  int CountAt(CellId cell, Time time) const;
  // Raises each of `seats` to the last time at which that seat of `cell` is taken.
  void NoteSeats(CellId cell, std::span<Time> seats) const;

  CellId CellOf(ArcId arc, int band) const { return CellId(arc.value() * stride_ + band); }
  CellId CellOf(NodeId node) const { return CellId(cells_.size() * kLanes + node.value()); }

  // Brings cells() up to date, but for `riders`, which always is.
  void Refresh();
  int blocks() const { return blocks_; }
  const Cells* cells(ArcId arc) const { return &cells_[arc.value() * blocks_]; }
  int riders(ArcId arc, int band) const { return cells(arc)[band / kLanes].riders[band % kLanes]; }
  // In the end: the wavelengths that are lit or unavailable, and the bands in use.
  int taken(ArcId arc) const { return taken_[arc]; }
  int bands_in_use(ArcId arc) const { return bands_in_use_[arc]; }

  // The objective's price for the wavelengths of `stay`, as full as their arcs are in the end.
  int PriceOfHops(const Stay& stay) const;
  // What it would cost under `prices` to add `stay`, which is not counted, to the end state.
  int PriceOf(const Stay& stay, const Prices& prices) const;

 private:
  struct Tenant {
    StayId stay;
    Hold hold;
  };

  bool IsBand(CellId cell) const { return cell.value() < cells_.size() * kLanes; }
  ArcId ArcOf(CellId cell) const { return ArcId(cell.value() / stride_); }

  void Summarize(CellId cell);
  void MarkStale(const Stay& stay);
  // Counts a stay in (`sign` = 1) or out (-1) of the end state.
  void Count(const Stay& stay, int sign);

  const Network& network_;
  const Prices& objective_;
  const int blocks_;       // Of Cells, for each arc.
  const uint32_t stride_;  // Cells for each arc.
  bool has_gaps_ = false;  // Whether some wavelength is unavailable somewhere.

  IndexedVector<StayId, Stay> stays_;
  std::vector<StayId> vacant_;
  IndexedVector<LegId, std::vector<StayId>> itineraries_;
  IndexedVector<CellId, std::vector<Tenant>> tenants_;

  std::vector<Cells> cells_;
  std::vector<CellId> stale_;
  IndexedVector<CellId, uint8_t> is_stale_;
  IndexedVector<ArcId, int> taken_;
  IndexedVector<ArcId, int> bands_in_use_;
  std::vector<Time> seats_;
  int moves_ = 0;
  int64_t cost_ = 0;  // Of conversions and hops.
  int64_t onward_links_ = 0;
  int64_t steps_ = 0;
};

template <typename Visitor>
void Timeline::ForEachClash(const Stay& stay, Visitor visit) const {
  for (const Hold& hold : stay.holds) {
    for (const Tenant& tenant : tenants_[hold.cell]) {
      if (hold.ClashesWith(tenant.hold) && &stays_[tenant.stay] != &stay) visit(tenant.stay);
    }
  }
}

template <typename Visitor>
void Timeline::ForEachRider(ArcId arc, int band, Visitor visit) const {
  for (const Tenant& tenant : tenants_[CellOf(arc, band)]) {
    if (stays_[tenant.stay].until == kForever) visit(stays_[tenant.stay].leg);
  }
}

}  // namespace bandway::tidy
