// What tidying minimises, and the guesses by which it chooses routes.
#pragma once

#include <cstdint>
#include <vector>

#include "core/state/state.h"

namespace bandway::tidy {

// The price of the dearer kind of port. No price for one arc is above a few of these, so that those
// of a route add up within 16 bits.
inline constexpr int kPortPrice = 100;

struct Prices {
  // The ports, and a little for each lit wavelength, which rises as its arc fills.
  static Prices Objective(const Network& network, double port_cost_ratio);
  // The objective is a poor guide to one route: it knows nothing of who may share a new band, nor
  // of who is denied it. These reckon with that, each in its own measure.
  static std::vector<Prices> Guesses(const Network& network, double port_cost_ratio);

  // The sum over all that is lit.
  int64_t Of(const State& state) const;

  int conversion = 0;
  std::vector<int> hop;  // By the wavelengths of the arc that are lit or unavailable. At least 1.
  // For setting up a band on an arc, as the last of a waveband path or not. By the bands in use.
  std::vector<int> last_link;
  std::vector<int> onward_link;
  // For joining a waveband path after its start: quarters of the price of the arcs skipped.
  int stranded_quarters = 0;
  // What nearly every hop of a busy network costs above the least. A search that reckons with it
  // prunes much, and loses only small gains.
  int likely_extra_per_hop = 0;
};

}  // namespace bandway::tidy
