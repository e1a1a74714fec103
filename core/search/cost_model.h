// What a route costs. A policy is a cost model, and nothing else compares routes.
//
//   S --new--> a --new--> b ==ride==> c   convert   c --new--> D
//      onward     onward      hop        conversion    last link
//
// Each move has a price. Prices are whole numbers, so every machine gets the same answer. They
// depend on how full an arc is and never on which band is taken, so all bands can be searched
// together. Price and length make up the cost: one decides, and the other breaks its ties.
#pragma once

#include <cstdint>
#include <vector>

#include "core/search/query.h"
#include "core/state/state.h"

namespace bandway {

using Price = int64_t;
// A price and a length in one number. Its lowest kSpareCostBits are 0, for a queue's own use.
using Cost = __int128;
inline constexpr int kSpareCostBits = 32;
inline constexpr Cost kNoCeiling = Cost{1} << 126;

struct CostModel {
  // The price of an OEO port, in the models that weigh ports against each other.
  static constexpr int kPort = 1000;

  // The three policies. docs/balanced.md has the reasons for the prices of `balanced`.
  static CostModel Wrwa(const Network& network);
  static CostModel Balanced(const Network& network);
  static CostModel Shortest(const Network& network);

  // Every price is 0, but for a hop's, which is 1.
  explicit CostModel(const Network& network);

  // For crossing `arc` in any way.
  Price Hop(const Spectrum& spectrum, ArcId arc) const { return hop[Taken(spectrum, arc)]; }
  // On top of that, for setting up a band on it: as the last arc of a waveband path, or not.
  Price NewLink(const Spectrum& spectrum, ArcId arc, bool is_last) const {
    return (is_last ? last_link : onward_link)[spectrum.bands_in_use(arc) + lacking_[arc].bands];
  }
  // For joining a waveband path downstream of `arcs`. Every segment rides to the path's end, so the
  // wavelength is then of no use to anyone there.
  Price Stranded(const Spectrum& spectrum, std::span<const ArcId> arcs) const {
    Price price = 0;
    if (stranded.back() == 0) return price;
    for (const ArcId arc : arcs) price += stranded[Taken(spectrum, arc)];
    return price;
  }
  // Length counts only where every link has one.
  static Metres Length(const Network& network, ArcId arc) {
    return network.has_lengths() ? network.length(arc) : 0;
  }

  Cost CostOf(Price price, Metres length) const {
    return (Cost{length_first ? length : price} << (kSpareCostBits + kTieBits)) +
           (Cost{length_first ? price : length} << kSpareCostBits);
  }
  // Of a route that answers `query`. If it is lit, the bands that it set up must be `held_alone`.
  Cost CostOf(const State& state, const Query& query, const Route& route) const;
  Cost CostOf(const State& state, const Query& query, const Way& way) const {
    return CostOf(state, query, way.forward) + CostOf(state, query, way.reverse);
  }

  // No price falls as an arc fills. These two go by the wavelengths of the arc that are lit or
  // unavailable, from 0 to K.
  std::vector<Price> hop;       // At least 1.
  std::vector<Price> stranded;  // No more than `hop`, and all 0 under mid_band_drop.
  // These two go by the bands of the arc that are in use or unavailable, from 0 to K / G.
  std::vector<Price> last_link;
  std::vector<Price> onward_link;  // No less than `last_link`.
  Price conversion = 0;

  bool length_first = false;
  // Whether new links may run into the start of a waveband path, which then grows upstream.
  bool grows = false;
  // A segment takes the first wavelength that it can, counting on from this one.
  int first_wavelength = 0;

 private:
  static constexpr int kTieBits = 42;

  struct Lacking {
    int wavelengths = 0;  // Unavailable ones.
    int bands = 0;        // Those without an available wavelength.
  };

  int Taken(const Spectrum& spectrum, ArcId arc) const {
    return spectrum.lit_count(arc) + lacking_[arc].wavelengths;
  }

  IndexedVector<ArcId, Lacking> lacking_;
};

}  // namespace bandway
