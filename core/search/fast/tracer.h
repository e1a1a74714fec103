// Reads a segment off a finished search, and lets length break the ties that the search left.
//
// The searches count hops, and know how many each colour needs to each node. So from the end of a
// segment, the tracer goes back over just those arcs that some equally good segment takes:
//
//   S --0011-- a --0011-- E      both have two hops: the shorter wins, and then the lower colour
//   S --0100-- b --0100-- E
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <tuple>
#include <vector>

#include "core/base/branchless.h"
#include "core/search/fast/sides.h"

namespace bandway::fast {

// Appends the best of the rides at `node` that `fits(ride, its other end)`: the one with the fewest
// hops, then the least length, then the lowest band. Its arcs go away from `node`. Returns its
// other end, if there is such a ride.
template <Side kSide, typename Predicate>
std::optional<NodeId> TraceRide(const State& state, const Query& query, NodeId node, Predicate fits,
                                Route& route) {
  std::optional<NodeId> other_end;
  std::tuple<int, Metres, int> best;
  Ride taken = {};
  ForEachRideAt<kSide>(state, query, node, [&](const Ride& ride, NodeId far) {
    if (!fits(ride, far)) return;
    const Network& network = state.network();
    const Metres length = network.lengths_differ() ? *network.Length(state.ArcsOf(ride)) : 0;
    if (other_end && best <= std::tuple(ride.hops, length, ride.band)) return;
    best = {ride.hops, length, ride.band};
    taken = ride;
    other_end = far;
  });
  if (!other_end) return std::nullopt;
  const std::span<const ArcId> arcs = state.ArcsOf(taken);
  route.arcs.insert(route.arcs.end(), arcs.begin(), arcs.end());
  if (kSide == Side::kDestination) std::reverse(route.arcs.end() - taken.hops, route.arcs.end());
  route.segments.push_back({state.waveband_paths()[taken.path_slot].id,
                            *state.spectrum().LowestFree(taken.band, arcs), taken.hops});
  return other_end;
}

// The same for a new waveband path.
template <size_t kWords>
class Tracer {
 public:
  using Mask = BitMask<kWords>;

  explicit Tracer(const Network& network) { steps_.reserve(4 * network.node_count()); }

  // Appends the best new waveband path by which a search from `kSide` brought one of `colours` to
  // `end`, and returns where it set out. For a node that is `back` hops before the end:
  //
  //   starts(node, back)   is whether the search set out from there at that time
  //   held(node, back)     is the colours that it had just brought there
  template <Side kSide, typename Starts, typename Held>
  BANDWAY_INNER_LOOP NodeId Trace(const State& state, const Query& query, NodeId end, Mask colours,
                                  Starts starts, Held held, Route& route) {
    const Network& network = state.network();
    const bool any_will_do = !network.lengths_differ();
    if (any_will_do) colours = Mask::Range(colours.Lowest(), colours.Lowest() + 1);
    steps_.assign(1, {.colours = colours, .hop = {.head = end}});
    std::optional<Step> best;
    for (uint32_t i = 0, next_level = 1, back = 1; i < steps_.size(); ++i) {
      if (i == next_level) std::tie(next_level, back) = std::pair(steps_.size(), back + 1);
      const Step from = steps_[i];
      for (const Hop& hop : network.hops_from(from.hop.head)) {
        const ArcId arc = Along<Opposite(kSide)>(hop);
        const bool is_start = starts(hop.head, back);
        Step step = {from.colours.Within(Unused<kWords>(state.spectrum(), arc)),
                     from.length + network.length(arc), hop, i};
        if (!is_start) step.colours = step.colours.Within(held(hop.head, back));
        if (step.colours.Empty() || query.Excludes(arc)) continue;
        if (!is_start) {
          Add(step, next_level);
        } else if (!best || step.rank() < best->rank()) {
          best = step;
        }
        if (any_will_do) break;
      }
    }
    const size_t first = route.arcs.size();
    for (const Step* step = &*best; step != steps_.data(); step = &steps_[step->parent]) {
      route.arcs.push_back(Along<Opposite(kSide)>(step->hop));
    }
    const std::span<ArcId> arcs = std::span(route.arcs).subspan(first);
    std::ranges::reverse(arcs);
    // A colour stands for one wavelength of its band. Along these arcs, a lower one may do as well.
    const int band = state.spectrum().band_of(best->colours.Lowest());
    route.segments.push_back(
        {{}, *state.spectrum().LowestFree(band, arcs), static_cast<int>(arcs.size())});
    return best->hop.head;
  }

 private:
  struct Step {
    std::pair<Metres, int> rank() const { return {length, colours.Lowest()}; }

    Mask colours;
    Metres length = 0;
    Hop hop;
    uint32_t parent = 0;
  };

  // Leaves each colour to the shortest of the steps to one node, from `first_rival` on.
  void Add(Step step, size_t first_rival) {
    for (Step& rival : std::span(steps_).subspan(first_rival)) {
      if (rival.hop.head != step.hop.head) continue;
      if (rival.length <= step.length) {
        step.colours = step.colours.Without(rival.colours);
      } else {
        rival.colours = rival.colours.Without(step.colours);
      }
    }
    if (!step.colours.Empty()) steps_.push_back(step);
  }

  std::vector<Step> steps_;  // By how many hops they are from the end.
};

}  // namespace bandway::fast
