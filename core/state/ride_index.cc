#include "core/state/ride_index.h"

#include <algorithm>
#include <utility>

namespace bandway {
namespace {

uint64_t Rank(const Ride& ride) { return uint64_t{ride.band} << 32 | ride.first_arc.value(); }

// These two search from the back. The lists are short and the high bands change most, so that beats
// a binary search, whose every step the processor has to guess.
void Insert(std::vector<Ride>& rides, const Ride& ride) {
  rides.emplace_back();
  auto place = rides.end() - 1;
  for (; place != rides.begin() && Rank(place[-1]) > Rank(ride); --place) *place = place[-1];
  *place = ride;
}

void Erase(std::vector<Ride>& rides, const Ride& ride) {
  auto place = rides.end() - 1;
  while (place->path_slot != ride.path_slot) --place;
  rides.erase(place);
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
  for (int length = offered + 1; length <= hops; ++length) {
    const Ride ride = ride_of(length);
    Insert(rides_[network.tail(ride.first_arc)], ride);
  }
  for (int length = hops + 1; length <= offered; ++length) {
    const Ride ride = ride_of(length);
    Erase(rides_[network.tail(ride.first_arc)], ride);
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

void RideIndex::Clear() {
  for (std::vector<Ride>& rides : rides_) rides.clear();
  for (std::vector<Ride>& rides : arriving_) rides.clear();
  offered_hops_.clear();
}

}  // namespace bandway
