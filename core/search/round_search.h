// The fast search of `wrwa`: fewest conversions, then fewest new links, then fewest hops, then the
// lowest bands.
//
// It runs in rounds, one for each conversion. A round starts from the nodes that the round before
// reached and that have a converter free. From each of them, an existing waveband path is one jump
// to its end, and all unused colours spread together, breadth-first, as one bit mask:
//
//   round 0     S --1111-- a --0110-- b --0000-- c      b is the last node that a colour reaches
//               S =================== d                 a ride on an existing waveband path
//   round 1                           b --1001-- e      after a conversion at b, every colour again
//
// Each (node, colour) is settled once over all rounds, since reaching it again takes more
// conversions. With C colours that is O(C * arcs) mask operations at worst, and about one for each
// arc when the colours move together.
//
// It sees neither Query::limits, nor the network's reach, nor that two segments of its answer may
// want the same unused (arc, band). Wrwa checks for those.
#pragma once

#include <memory>

#include "core/search/query.h"
#include "core/state/state.h"

namespace bandway {

class RoundSearch {
 public:
  // A search for any state of the network of `state`. It keeps its memory from call to call.
  static std::unique_ptr<RoundSearch> Create(const State& state);
  virtual ~RoundSearch() = default;

  // Whether there is a route. If so, it is written to `route`.
  virtual bool Find(const State& state, const Query& query, Route& route) = 0;
};

}  // namespace bandway
