// The fast search, for one-way requests under `wrwa`: fewest conversions, then fewest new links,
// then fewest hops. Each segment is then the shortest of its cost between its two ends, on the
// lowest band. Most requests are settled by one of three short cuts: a ride from end to end, a
// DirectSearch, or a CutFinder.
//
// The rest are searched in rounds, one for each segment. A round starts from the nodes that the
// round before reached and that have a converter free. From each of them, an existing waveband path
// is one jump to its end, and all unused colours spread together, breadth-first, as one bit mask:
//
//   round 1     S --1111-- a --0110-- b --0000-- c      b is the last node that a colour reaches
//               S =================== d                 a ride on an existing waveband path
//   round 2                           b --1001-- e      after a conversion at b, every colour again
//
// Each end has a Front that does this, and the one with less to do goes next. They meet at a
// conversion. A side settles each (node, colour) once over all rounds, since reaching it again
// takes more conversions. With C colours that is O(C * arcs) mask operations at worst, and about
// one for each arc when the colours move together.
//
// It keeps to a limit on conversions. It sees neither the other limits, nor the network's reach,
// nor that two segments of its answer may want the same unused (arc, band). Search checks for
// those.
#pragma once

#include <memory>

#include "core/search/bounds/distances.h"
#include "core/search/query.h"
#include "core/state/state.h"

namespace bandway::fast {

class RoundSearch {
 public:
  // A search for any state of the network of `state`. It keeps its memory from call to call.
  static std::unique_ptr<RoundSearch> Create(const State& state);
  virtual ~RoundSearch() = default;

  // Whether there is a route. If so, it is written to `route`.
  virtual bool Find(const State& state, const Query& query, Distances& distances, Route& route) = 0;
  // True is a quick proof that no policy has a route. The ends must be connected.
  virtual bool Separates(const State& state, const Query& query) = 0;
};

}  // namespace bandway::fast
