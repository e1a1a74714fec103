#include "core/state/ride_index.h"

#include <algorithm>
#include <utility>

namespace bandway {
namespace {

uint64_t Rank(const Ride& ride) { return uint64_t{ride.band} << 32 | ride.first_arc.value(); }

void InsertOrErase(std::vector<Ride>& rides, const Ride& ride, bool add) {
  const auto place = std::ranges::lower_bound(rides, Rank(ride), {}, Rank);
  if (add) {
    rides.insert(place, ride);
  } else {
    rides.erase(place);
  }
}

// Where the rides of the path whose longest is `longest` begin, among those that share its end.
std::vector<Ride>::iterator PlaceOfPath(std::vector<Ride>& rides, const Ride& longest) {
  auto place = std::ranges::lower_bound(rides, longest.band, {}, &Ride::band);
  while (place != rides.end() && Rank(*place) < Rank(longest)) place += place->hops;
  return place;
}

}  // namespace

void RideIndex::Offer(const Network& network, const WavebandPath& path, uint32_t slot, int hops) {
  if (slot >= offered_hops_.size()) offered_hops_.resize(slot + 1);
  const int offered = std::exchange(offered_hops_[slot], hops);
  if (offered == hops) return;
  const NodeId end = network.head(path.arcs.back());
  const auto ride_of = [&](int length) {
    return Ride{path.arcs[path.arcs.size() - length], end, slot, static_cast<uint16_t>(path.band),
                static_cast<uint16_t>(length)};
  };
  for (int length = std::min(offered, hops) + 1; length <= std::max(offered, hops); ++length) {
    const Ride ride = ride_of(length);
    InsertOrErase(rides_[network.tail(ride.first_arc)], ride, /*add=*/hops > offered);
  }

  std::vector<Ride>& arriving = arriving_[end];
  if (offered > 0) {
    const auto first = PlaceOfPath(arriving, ride_of(offered));
    arriving.erase(first, first + offered);
  }
  if (hops > 0) {
    auto place = arriving.insert(PlaceOfPath(arriving, ride_of(hops)), hops, Ride());
    for (int length = hops; length > 0; --length) *place++ = ride_of(length);
  }
}

}  // namespace bandway
