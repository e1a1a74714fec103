// `wrwa` and `shortest` as a textbook would solve it: Boost.Graph's Dijkstra over (node, band).
//
//   start(n) --new link--> band(m, p) --new link--> band(o, p) --free--> end(o)
//   start(n) --ride on an existing waveband path--> end(m) --conversion--> start(m)
//   start(n) --ride, under mid_band_drop--> dropped(m)
//
// It is given every advantage short of bit masks. The graph is built beforehand for one state, as
// compressed rows that hold only the usable edges; a whole ride is one edge; a price is one
// integer; the search stops at the destination without throwing; and only touched vertices are
// reset.
#pragma once

#include <memory>

#include "core/state/state.h"

namespace bandway::test {

class BandDijkstra {
 public:
  // `state` must outlive this and stay as it is. Its network may have neither unavailable
  // wavelengths nor a reach, which a graph over bands cannot express.
  explicit BandDijkstra(const State& state, bool length_first = false);
  ~BandDijkstra();

  // Whether there is a route. If so, `route` has the fewest conversions, then new links, then hops,
  // then the least length, unless that is to come first. It is ready for State::Place().
  bool Find(NodeId source, NodeId destination, Route& route);

 private:
  class Search;  // Keeps Boost out of this header.
  std::unique_ptr<Search> search_;
};

}  // namespace bandway::test
