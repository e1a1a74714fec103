// What each move of a route costs, for the searches that minimise a price.
//
//   S --new--> a --new--> b ==ride==> c   convert   c --new--> D
//      onward     onward      hop        conversion    new link
//
// Prices are whole thousandths of an OEO port, so every machine gets the same answer. They depend
// on how full an arc is and never on which band is taken, so all bands can be searched together.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/state/state.h"

namespace bandway {

struct Tariff {
  static constexpr int kPort = 1000;

  // For each arc, what makes it seem fuller or dearer than what is lit on it.
  struct Handicap {
    int wavelengths = 0;  // Unavailable ones.
    int bands = 0;        // Those without an available wavelength.
    int toll = 0;         // Added to each hop.
  };

  // Every price is 0, but for a hop's, which is 1. No hop may be free.
  explicit Tariff(const Network& network);

  // For crossing `arc` in any way.
  int Hop(const Spectrum& spectrum, ArcId arc) const {
    return hop[Taken(spectrum, arc)] + handicaps[arc].toll;
  }
  // On top of that, for setting up a band on it: as the last arc of a waveband path, or not.
  int NewLink(const Spectrum& spectrum, ArcId arc, bool is_last) const {
    return (is_last ? last_link : onward_link)[spectrum.bands_in_use(arc) + handicaps[arc].bands];
  }
  // For joining a waveband path downstream of `arc`. Every segment rides to the path's end, so the
  // wavelength is then of no use to anyone on `arc`.
  int Stranded(const Spectrum& spectrum, ArcId arc) const { return stranded[Taken(spectrum, arc)]; }

  // The price of a route that is not yet placed.
  int64_t PriceOf(const State& state, const Route& route) const;

  // By the wavelengths of the arc that are lit or unavailable, from 0 to K.
  std::vector<int> hop;
  std::vector<int> stranded;  // No more than `hop`, and all 0 under mid_band_drop.
  // By the bands of the arc that are in use or unavailable, from 0 to K / G.
  std::vector<int> last_link;
  std::vector<int> onward_link;  // No less than `last_link`.

  int conversion = 0;
  IndexedVector<ArcId, Handicap> handicaps;
  // A new waveband path takes the first colour that it can, counting on from this one.
  int first_colour = 0;

 private:
  int Taken(const Spectrum& spectrum, ArcId arc) const {
    return spectrum.lit_count(arc) + handicaps[arc].wavelengths;
  }
};

// The prices of the `balanced` policy. docs/balanced.md gives them and their reasons.
Tariff BalancedTariff(const Network& network);

}  // namespace bandway
