// The searches price each segment by itself, so two segments of an answer may want the same unused
// band on one arc. That is rare, and is resolved by branching: one or the other must give way.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <vector>

#include "core/search/query.h"
#include "core/state/records.h"

namespace bandway {

struct Clash {
  struct Party {
    int wavelength;
    NodeId start;
    NodeId end;
  };

  ArcId arc;
  std::array<Party, 2> segments;
};

inline std::optional<Clash> FindClash(const Network& network, const Route& route) {
  const auto party = [&](const Segment& segment, std::span<const ArcId> arcs) {
    return Clash::Party{segment.wavelength, network.tail(arcs.front()), network.head(arcs.back())};
  };
  std::optional<Clash> clash;
  route.ForEachSegment([&](const Segment& one, std::span<const ArcId> one_arcs) {
    const int band = network.band_of(one.wavelength);
    route.ForEachSegment([&](const Segment& other, std::span<const ArcId> other_arcs) {
      if (clash || &one >= &other || network.band_of(other.wavelength) != band) return;
      const auto shared = std::ranges::find_first_of(one_arcs, other_arcs);
      if (shared == one_arcs.end()) return;
      clash = {*shared, {party(one, one_arcs), party(other, other_arcs)}};
    });
  });
  return clash;
}

// Branch and bound over clashes. It keeps its memory from call to call.
template <typename Ban>
class ClashResolver {
 public:
  // Writes to `best` the cheapest route without a clash, or the best so far if a search gives up.
  //
  //   find(bans, route)   searches under `bans`, and returns a SearchResult
  //   price(route)        is what `find` minimises
  //   ways_out(clash)     gives two bans: every legal route keeps to one, and the clash to neither
  template <typename Find, typename Price, typename WaysOut>
  SearchResult Resolve(const Network& network, Find find, Price price, WaysOut ways_out,
                       Route& best) {
    best.Clear();
    const bool is_complete = Branch(network, find, price, ways_out, best);
    if (!best.arcs.empty()) return SearchResult::kFound;
    return is_complete ? SearchResult::kNone : SearchResult::kGaveUp;
  }

 private:
  // Branching stops at this depth, however much budget is left.
  static constexpr size_t kMaxBans = 64;

  bool Branch(const Network& network, auto& find, auto& price, auto& ways_out, Route& best) {
    const SearchResult result = find(std::span<const Ban>(bans_), candidate_);
    if (result != SearchResult::kFound) return result == SearchResult::kNone;
    if (!best.arcs.empty() && price(candidate_) >= price(best)) return true;

    const std::optional<Clash> clash = FindClash(network, candidate_);
    if (!clash) {
      best = candidate_;
      return true;
    }
    if (bans_.size() == kMaxBans) return false;
    bool is_complete = true;
    for (const Ban& ban : ways_out(*clash)) {
      bans_.push_back(ban);
      is_complete = Branch(network, find, price, ways_out, best) && is_complete;
      bans_.pop_back();
    }
    return is_complete;
  }

  std::vector<Ban> bans_;
  Route candidate_;
};

}  // namespace bandway
