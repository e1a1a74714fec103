// A cheap route that could be lit at some time of a timeline, and stay for ever.
//
// It spreads prices back from the destination, for eight bands at a time. Unlike the searches of
// core/search it can price each band of an arc by itself, which a timeline needs, and it is not
// exact: it keeps one price for each arc and band, and overlooks loops and all limits but reach
// and noise.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/search/bounds/distances.h"
#include "core/tidy/timeline.h"
#include "core/tidy/usher.h"

namespace bandway::tidy {

class BandSearch {
 public:
  // No route is found that costs as much.
  static constexpr int kFar = 300 * kPortPrice;

  struct Errand {
    NodeId source;
    NodeId destination;
    HopsTo hops_from_source;
    absl::FunctionRef<bool(ArcId)> may_cross;
    bool mirrored = false;  // Whether the other direction goes the same way, and is priced too.
    Time time = 0;
    const Prices* prices = nullptr;
    int ceiling = kFar;
    int first_band = 0;  // Ties go to the first band, counting on from this one.
    ModeId mode = kDefaultMode;
  };

  // `timeline` and `usher` must outlive this.
  BandSearch(const Timeline& timeline, Usher& usher);

  // Returns the price of `route`, if there is one below the ceiling. Each of its segments has the
  // first wavelength of its band. The timeline must be refreshed.
  std::optional<int> Find(const Errand& errand, Route& route);

  int64_t steps() const { return steps_; }

 private:
  // The rest of the way from the start of an arc, on each of eight bands.
  struct Rest {
    Lanes price;
    Lanes wear;  // How much its first segment takes of the reach, or of the noise that it may have.
  };
  struct Choice {
    Rest rest;
    Lanes turn;  // The tag of the segment's next arc.
  };
  struct Node {
    uint32_t search = 0;  // The rest holds only for this search.
    int open = kFar;      // The price from here for light that is new or has been converted.
    bool converts = false;
    bool queued = false;
  };

  // What a search is compiled for.
  struct Kind {
    bool mirrored;
    bool wears;
  };
  // What is the same for all the bands of an arc.
  struct Crossing {
    ArcId arc;
    std::span<const Hop> onward;
    Lanes hop;
    Lanes wear;
    Lanes last_link;
    Lanes onward_link;
    Lanes rest;      // The price of the rest of the way, if a segment ends with the arc.
    Lanes may_drop;  // Whether it may do so in mid-band.
  };

  // The greater of the shares that each arc takes of the reach and of the noise of `mode`.
  const IndexedVector<ArcId, int16_t>& WearOf(ModeId mode);
  template <Kind kKind>
  bool Run(Route& route);
  Node& Reach(NodeId id);
  template <Kind kKind>
  Crossing CrossingOf(ArcId arc) const;
  // Prices the arcs into `node`, and queues their tails if that lowers anything.
  template <Kind kKind>
  void Spread(NodeId node);
  // The best way to go on after `arc`, whose head has been reached.
  template <Kind kKind>
  Choice Choose(const Crossing& crossing, int block) const;
  // The `price` from `arc` on, for a segment that begins there. At least kFar where none can.
  template <Kind kKind>
  Lanes Board(ArcId arc, int block, Lanes price) const;
  // Where a segment can end with `arc`, or go on from it to `next`.
  Lanes CanLeave(ArcId arc, int block) const;
  Lanes CanTurn(ArcId arc, ArcId next, int block) const;
  // The price of setting up the bands that nobody else will keep in use.
  Lanes SetUp(ArcId arc, int block, const std::vector<int>& prices) const;
  template <Kind kKind>
  bool Trace(Route& route) const;
  // The cheapest way to begin a segment at `node`.
  template <Kind kKind>
  BandOnArc FirstOfSegment(NodeId node) const;

  const Cells& cells(ArcId arc, int block) const { return timeline_.cells(arc)[block]; }
  const Rest& rest(ArcId arc, int block) const { return rests_[arc.value() * blocks_ + block]; }

  const Timeline& timeline_;
  const Network& network_;
  Usher& usher_;
  const int blocks_;
  std::map<ModeId, IndexedVector<ArcId, int16_t>> wears_;

  const Errand* errand_ = nullptr;
  const IndexedVector<ArcId, int16_t>* wear_ = nullptr;  // Null if nothing limits a segment.
  Lanes time_ = {};
  int ceiling_ = kFar;
  int floor_per_hop_ = 0;
  uint32_t search_ = 0;
  IndexedVector<NodeId, Node> nodes_;
  std::vector<Rest> rests_;
  std::vector<NodeId> queue_;
  int64_t steps_ = 0;
};

}  // namespace bandway::tidy
