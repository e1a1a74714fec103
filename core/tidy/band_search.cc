#include "core/tidy/band_search.h"

#include <algorithm>
#include <utility>

#include "core/base/branchless.h"

namespace bandway::tidy {
namespace {

constexpr int kWholeReach = 16'000;
constexpr int kStepsPerChoice = 3;

}  // namespace

BandSearch::BandSearch(const Timeline& timeline, Usher& usher)
    : timeline_(timeline),
      network_(timeline.network()),
      usher_(usher),
      blocks_(timeline.blocks()),
      nodes_(network_.node_count()),
      rests_(network_.arc_count() * blocks_) {}

const IndexedVector<ArcId, int16_t>& BandSearch::WearOf(ModeId mode) {
  IndexedVector<ArcId, int16_t>& wear = wears_[mode];
  if (!wear.empty()) return wear;
  const auto share = [](int64_t amount, std::optional<int64_t> most) {
    return most ? amount * kWholeReach / std::max<int64_t>(*most, 1) : 0;
  };
  const std::optional<Noise> most_noise = Query{.mode = mode}.MostNoise(network_);
  for (const ArcId arc : network_.arcs()) {
    const int64_t greater = std::max(share(network_.length(arc), network_.reach()),
                                     share(network_.noise(arc), most_noise));
    wear.push_back(static_cast<int16_t>(std::min<int64_t>(greater, kWholeReach + 1)));
  }
  return wear;
}

std::optional<int> BandSearch::Find(const Errand& errand, Route& route) {
  errand_ = &errand;
  wear_ = network_.reach() || network_.signal() ? &WearOf(errand.mode) : nullptr;
  time_ = InEachLane(errand.time);
  ceiling_ = std::min(errand.ceiling, kFar);
  floor_per_hop_ = (errand.prices->hop.front() + errand.prices->likely_extra_per_hop) *
                   (errand.mirrored ? 2 : 1);
  const bool found = errand.mirrored    ? Run<Kind{true, true}>(route)
                     : wear_ == nullptr ? Run<Kind{false, false}>(route)
                                        : Run<Kind{false, true}>(route);
  return found ? std::optional(nodes_[errand.source].open) : std::nullopt;
}

template <BandSearch::Kind kKind>
bool BandSearch::Run(Route& route) {
  ++search_;
  Reach(errand_->destination).open = 0;
  const Node& source = Reach(errand_->source);
  queue_.assign(1, errand_->destination);
  // Prices of arcs differ so little that a node is seldom queued often, and a heap would not pay.
  for (size_t next = 0; next < queue_.size();) Spread<kKind>(queue_[next++]);
  return source.open < kFar && Trace<kKind>(route);
}

BandSearch::Node& BandSearch::Reach(NodeId id) {
  Node& node = nodes_[id];
  if (node.search == search_) return node;
  node = {.search = search_,
          .converts = usher_.HasConverters(id, errand_->mirrored ? 2 : 1, errand_->time)};
  for (const Hop& hop : network_.hops_from(id)) {
    std::fill_n(&rests_[hop.arc.value() * blocks_], blocks_, Rest{InEachLane(kFar)});
  }
  return node;
}

template <BandSearch::Kind kKind>
BANDWAY_INNER_LOOP void BandSearch::Spread(NodeId node) {
  nodes_[node].queued = false;
  const std::span<const Hop> hops = network_.hops_from(node);
  steps_ += std::ssize(hops);
  for (const Hop& back : hops) {
    const ArcId arc = Reverse(back.arc);
    if (!errand_->may_cross(arc)) continue;
    steps_ += kStepsPerChoice * blocks_ * std::ssize(hops) * (kKind.mirrored ? 2 : 1);
    Node& tail = Reach(back.head);
    const Crossing crossing = CrossingOf<kKind>(arc);
    const Lanes ceiling =
        InEachLane(ceiling_ - floor_per_hop_ * errand_->hops_from_source[back.head]);
    // Light that comes on a free band would rather convert than pay more than this.
    const Lanes bar = InEachLane(
        tail.converts && !kKind.mirrored ? tail.open + errand_->prices->conversion : kFar);
    Lanes matters = {};  // Where a price fell that an earlier arc could build on.
    Lanes open = InEachLane(kFar);
    for (int block = 0; block < blocks_; ++block) {
      const Rest found = Choose<kKind>(crossing, block).rest;
      Rest& known = rests_[arc.value() * blocks_ + block];
      const Lanes is_lower = found.price < Lesser(known.price, ceiling);
      known.price = is_lower ? found.price : known.price;
      if constexpr (kKind.wears) known.wear = is_lower ? found.wear : known.wear;
      matters |= is_lower & ((found.price < bar) | (cells(arc, block).fed >= time_));
      open = Lesser(open, Board<kKind>(arc, block, known.price));
    }
    if (!AnyLane(matters)) continue;
    if (const int least = LeastLane(open); least < std::min(tail.open, ceiling_)) {
      tail.open = least;
      if (back.head == errand_->source) ceiling_ = least;
    }
    if (!std::exchange(tail.queued, true)) queue_.push_back(back.head);
  }
}

template <BandSearch::Kind kKind>
BandSearch::Crossing BandSearch::CrossingOf(ArcId arc) const {
  const Prices& prices = *errand_->prices;
  const NodeId head = network_.head(arc);
  const Node& node = nodes_[head];
  const bool arrives = head == errand_->destination;
  const int converted = node.open + prices.conversion * (kKind.mirrored ? 2 : 1);
  const int hop_back = kKind.mirrored ? prices.hop[timeline_.taken(Reverse(arc))] : 0;
  int wear = 0;
  if (kKind.wears && wear_ != nullptr) {
    wear = std::max((*wear_)[arc], (*wear_)[kKind.mirrored ? Reverse(arc) : arc]);
  }
  return {.arc = arc,
          .onward = network_.hops_from(head),
          .hop = InEachLane(prices.hop[timeline_.taken(arc)] + hop_back),
          .wear = InEachLane(wear),
          .last_link = InEachLane(prices.last_link[timeline_.bands_in_use(arc)]),
          .onward_link = InEachLane(prices.onward_link[timeline_.bands_in_use(arc)]),
          .rest = InEachLane(arrives         ? 0
                             : node.converts ? std::min(converted, kFar)
                                             : kFar),
          .may_drop = InEachLane(arrives && network_.mid_band_drop() ? -1 : 0)};
}

template <BandSearch::Kind kKind>
BandSearch::Choice BandSearch::Choose(const Crossing& crossing, int block) const {
  const ArcId arc = crossing.arc;
  const Lanes far = InEachLane(kFar);
  const Lanes is_new = cells(arc, block).riders == 0;
  const Lanes leaving = crossing.rest + (is_new & crossing.last_link);
  Choice best = {{(CanLeave(arc, block) | crossing.may_drop) ? leaving : far, crossing.wear},
                 InEachLane(Cells::kEnd)};
  for (const Hop& hop : crossing.onward) {
    if (hop.arc == Reverse(arc)) continue;
    const Rest& next = rest(hop.arc, block);
    const Lanes price = next.price + (is_new & crossing.onward_link);
    Lanes wins = CanTurn(arc, hop.arc, block) & (price < best.rest.price);
    if constexpr (kKind.mirrored) wins &= CanTurn(Reverse(hop.arc), Reverse(arc), block);
    if constexpr (kKind.wears) {
      wins &= next.wear + crossing.wear <= kWholeReach;
      best.rest.wear = wins ? next.wear + crossing.wear : best.rest.wear;
    }
    best.rest.price = wins ? price : best.rest.price;
    best.turn = wins ? InEachLane(Cells::TagOf(hop.arc)) : best.turn;
  }

  Lanes price = best.rest.price + crossing.hop;
  Lanes is_open = cells(arc, block).blocked < time_;
  if constexpr (kKind.wears) is_open &= crossing.wear <= kWholeReach;
  if constexpr (kKind.mirrored) {
    price += SetUp(Reverse(arc), block, errand_->prices->onward_link);
    is_open &= cells(Reverse(arc), block).blocked < time_;
  }
  best.rest.price = is_open ? Lesser(price, far) : far;
  return best;
}

template <BandSearch::Kind kKind>
Lanes BandSearch::Board(ArcId arc, int block, Lanes price) const {
  const Prices& prices = *errand_->prices;
  const Lanes far = InEachLane(kFar);
  const Lanes stranded = cells(arc, block).upstream * InEachLane(prices.stranded_quarters) >> 2;
  if constexpr (!kKind.mirrored) return price + stranded;
  // The other direction ends here, so its arc is a last link after all.
  const ArcId back = Reverse(arc);
  const Lanes rebate =
      SetUp(back, block, prices.onward_link) - SetUp(back, block, prices.last_link);
  const bool may_drop = network_.mid_band_drop() && network_.head(back) == errand_->source;
  const Lanes can_end = may_drop ? InEachLane(-1) : CanLeave(back, block);
  return (can_end & (price < far)) ? price + stranded - rebate : far;
}

Lanes BandSearch::CanLeave(ArcId arc, int block) const {
  const Cells& own = cells(arc, block);
  return (own.held < time_) | (own.next == Cells::kEnd);
}

Lanes BandSearch::CanTurn(ArcId arc, ArcId next, int block) const {
  const Cells& own = cells(arc, block);
  return own.held < time_ ? cells(next, block).fed < time_ : own.next == Cells::TagOf(next);
}

Lanes BandSearch::SetUp(ArcId arc, int block, const std::vector<int>& prices) const {
  return (cells(arc, block).riders == 0) & InEachLane(prices[timeline_.bands_in_use(arc)]);
}

template <BandSearch::Kind kKind>
bool BandSearch::Trace(Route& route) const {
  route.Clear();
  NodeId node = errand_->source;
  do {
    auto [arc, band] = FirstOfSegment<kKind>(node);
    route.segments.push_back({.wavelength = band * network_.band_size()});
    while (arc != kNoArc) {
      const Choice choice = Choose<kKind>(CrossingOf<kKind>(arc), band / kLanes);
      // Under a reach, the rest that a price was made of may have given way to one that wears more.
      if (choice.rest.price[band % kLanes] == kFar || route.arcs.size() == queue_.size() * 2) {
        return false;
      }
      route.arcs.push_back(arc);
      ++route.segments.back().hops;
      node = network_.head(arc);
      arc = kNoArc;
      for (const Hop& hop : network_.hops_from(node)) {
        if (Cells::TagOf(hop.arc) == choice.turn[band % kLanes]) arc = hop.arc;
      }
    }
  } while (node != errand_->destination);
  return true;
}

template <BandSearch::Kind kKind>
BandOnArc BandSearch::FirstOfSegment(NodeId node) const {
  const int bands = network_.bands();
  BandOnArc first = {kNoArc};
  int first_rank = bands;
  for (const Hop& hop : network_.hops_from(node)) {
    for (int block = 0; block < blocks_; ++block) {
      const Lanes is_best =
          Board<kKind>(hop.arc, block, rest(hop.arc, block).price) <= InEachLane(nodes_[node].open);
      for (int lane = 0; lane < kLanes && AnyLane(is_best); ++lane) {
        const int band = block * kLanes + lane;
        const int rank = band - errand_->first_band + (band < errand_->first_band ? bands : 0);
        if (is_best[lane] == 0 || rank >= first_rank) continue;
        first = {hop.arc, band};
        first_rank = rank;
      }
    }
  }
  BANDWAY_CHECK(first.arc != kNoArc);
  return first;
}

}  // namespace bandway::tidy
