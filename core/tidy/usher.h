// Turns routes into stays: finds them wavelengths and converters, and lists what they hold.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/tidy/timeline.h"

namespace bandway::tidy {

class Usher {
 public:
  // `timeline` must outlive this.
  explicit Usher(const Timeline& timeline);

  // The stay of a leg that is lit in `state`.
  Stay AsLit(LegId leg, const Leg& records, const State& state);

  // A stay on `way`, of which only the bands are chosen, with the wavelengths and converters that
  // have been free for longest. Nothing if it runs into itself, or they are not free from `time`
  // on.
  std::optional<Stay> Seat(LegId leg, const Way& way, bool symmetric, Time time);

  // Whether nobody uses `count` of the converters of `node` from `time` on.
  bool HasConverters(NodeId node, int count, Time time) {
    return !scarce_[node] || CountConverters(node, time) >= count;
  }

 private:
  int CountConverters(NodeId node, Time time);
  bool ChooseWavelengths(Route& route, bool mirrored, Time time);
  // Adds the holds of a segment that lights the first `hops` of `path_`.
  void HoldSegment(int wavelength, int hops, Stay& stay) const;
  bool HoldRoute(const Route& route, Time time, Stay& stay);
  bool HoldConverters(Stay& stay, Time time);

  const Timeline& timeline_;
  const Network& network_;
  IndexedVector<NodeId, std::optional<int>> scarce_;  // The converters, where they could run out.
  std::vector<Time> seats_;
  std::vector<ArcId> path_;  // From the start of a segment to the end of its waveband path.
};

}  // namespace bandway::tidy
