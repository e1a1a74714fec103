// Chooses the requests that one move of the planner routes anew.
//
// A waveband path is freed only when all its lightpaths leave it, so they are taken a path at a
// time, from paths that might do better together: with the same end, or in each other's way.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/planning/dice.h"
#include "core/planning/draft.h"

namespace bandway::planning {

inline constexpr size_t kMaxRequestsInMove = 256;

class Ruin {
 public:
  // `draft` must outlive this.
  explicit Ruin(const Draft& draft);

  // Requests without repeats, placed or not, in the order in which to route them.
  const std::vector<RequestId>& Choose(Dice& dice);

 private:
  void AddAround(const Route& route, Dice& dice);
  void MakeRoomFor(NodePair pair, Dice& dice);
  void AddUnplacedNearby(Dice& dice);
  // Leaves the first `fixed` requests where they are.
  void Order(size_t fixed, Dice& dice);

  bool IsChosen(RequestId request) const;
  void Add(RequestId request);
  // The requests on the last arc of a segment's `arcs`, in its band. Without mid_band_drop, those
  // are all that ride its waveband path.
  void AddRiders(std::span<const ArcId> arcs, int band);
  void AddPathOn(ArcId arc, Dice& dice);
  void AddPathEndingAt(NodeId node, Dice& dice);
  // A path that keeps `path` from growing upstream, or from being fed at some node.
  void AddPathInFrontOf(const WavebandPath& path, Dice& dice);

  ArcId AnyArcInto(NodeId node, Dice& dice) const;
  // The arcs of the segment that `crossing` is part of.
  std::span<const ArcId> SegmentOf(ArcId arc, const Draft::Crossing& crossing) const;
  // Fills in `way_` with a shortest way that is blind to what is lit, if there is one.
  void FindWay(NodePair pair);

  const Draft& draft_;
  const Network& network_;
  std::vector<RequestId> chosen_;
  std::vector<ArcId> way_;
  std::vector<NodeId> queue_;
  uint64_t mark_ = 0;
  IndexedVector<NodeId, uint64_t> marks_;
  IndexedVector<NodeId, ArcId> reached_by_;
};

}  // namespace bandway::planning
