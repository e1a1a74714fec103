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
      rests_(network_.arc_count() * blocks_) {
  const std::optional<Metres> reach = network_.reach();
  if (!reach) return;
  for (const ArcId arc : network_.arcs()) {
    const Metres wear = network_.length(arc) * kWholeReach / std::max<Metres>(*reach, 1);
    wear_.push_back(static_cast<int16_t>(std::min<Metres>(wear, kWholeReach + 1)));
  }
}

std::optional<int> BandSearch::Find(const Errand& errand, Route& route) {
  errand_ = &errand;
  time_ = InEachLane(errand.time);
  ceiling_ = std::min(errand.ceiling, kFar);
  ++search_;
  Reach(errand.destination).open = 0;
  const Node& source = Reach(errand.source);
  queue_.assign(1, errand.destination);
  // Prices of arcs differ so little that a node is seldom queued often, and a heap would not pay.
  for (size_t next = 0; next < queue_.size(); ++next) Spread(queue_[next]);  // NOLINT: it grows.
  if (source.open == kFar || !Trace(route)) return std::nullopt;
  return source.open;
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

BANDWAY_INNER_LOOP void BandSearch::Spread(NodeId node) {
  nodes_[node].queued = false;
  const std::span<const Hop> hops = network_.hops_from(node);
  for (const Hop& back : hops) {
    const ArcId arc = Reverse(back.arc);
    ++steps_;
    if (!errand_->may_cross(arc)) continue;
    steps_ += kStepsPerChoice * blocks_ * std::ssize(hops) * (errand_->mirrored ? 2 : 1);
    Node& tail = Reach(back.head);
    Lanes lowered = {};
    Lanes open = InEachLane(kFar);
    for (int block = 0; block < blocks_; ++block) {
      const Rest found = Choose(arc, block).rest;
      Rest& known = rests_[arc.value() * blocks_ + block];
      const Lanes is_lower = found.price < Lesser(known.price, InEachLane(ceiling_));
      known = {is_lower ? found.price : known.price, is_lower ? found.wear : known.wear};
      lowered |= is_lower;
      open = Lesser(open, Board(arc, block, known.price));
    }
    if (!AnyLane(lowered)) continue;
    if (const int least = LeastLane(open); least < std::min(tail.open, ceiling_)) {
      tail.open = least;
      if (back.head == errand_->source) ceiling_ = least;
    }
    if (!std::exchange(tail.queued, true)) queue_.push_back(back.head);
  }
}

BandSearch::Choice BandSearch::Choose(ArcId arc, int block) const {
  const Prices& prices = *errand_->prices;
  const bool mirrored = errand_->mirrored;
  const NodeId head = network_.head(arc);
  const Node& node = nodes_[head];
  const Lanes far = InEachLane(kFar);
  const Lanes wear = InEachLane(wear_.empty() ? 0 : wear_[arc]);

  const int converted = node.converts ? node.open + prices.conversion * (mirrored ? 2 : 1) : kFar;
  Lanes leave = InEachLane(head == errand_->destination ? 0 : std::min(converted, kFar));
  leave += SetUp(arc, block, prices.last_link);
  Choice best = {{CanLeave(arc, block, errand_->destination) ? leave : far, wear},
                 InEachLane(Cells::TagOf(kNoArc))};

  const Lanes onward = SetUp(arc, block, prices.onward_link);
  for (const Hop& hop : network_.hops_from(head)) {
    if (hop.arc == Reverse(arc)) continue;
    const Rest& next = rest(hop.arc, block);
    const Lanes price = next.price + onward;
    Lanes wins = CanTurn(arc, hop.arc, block) & (price < best.rest.price);
    if (mirrored) wins &= CanTurn(Reverse(hop.arc), Reverse(arc), block);
    if (!wear_.empty()) {
      wins &= next.wear + wear <= kWholeReach;
      best.rest.wear = wins ? next.wear + wear : best.rest.wear;
    }
    best.rest.price = wins ? price : best.rest.price;
    best.turn = wins ? InEachLane(Cells::TagOf(hop.arc)) : best.turn;
  }

  Lanes price = best.rest.price + InEachLane(prices.hop[timeline_.taken(arc)]);
  Lanes is_open = (cells(arc, block).blocked < time_) & (wear <= kWholeReach);
  if (mirrored) {
    price += InEachLane(prices.hop[timeline_.taken(Reverse(arc))]) +
             SetUp(Reverse(arc), block, prices.onward_link);
    is_open &= cells(Reverse(arc), block).blocked < time_;
  }
  best.rest.price = is_open ? Lesser(price, far) : far;
  return best;
}

Lanes BandSearch::Board(ArcId arc, int block, Lanes price) const {
  const Prices& prices = *errand_->prices;
  const Lanes far = InEachLane(kFar);
  const Lanes stranded = cells(arc, block).upstream * InEachLane(prices.stranded_quarters) >> 2;
  if (!errand_->mirrored) return price + stranded;
  // The other direction ends here, so its arc is a last link after all.
  const ArcId back = Reverse(arc);
  const Lanes rebate = SetUp(back, block, prices.onward_link) - SetUp(back, block, prices.last_link);
  return CanLeave(back, block, errand_->source) & (price < far) ? price + stranded - rebate : far;
}

Lanes BandSearch::CanLeave(ArcId arc, int block, NodeId goal) const {
  if (network_.mid_band_drop() && network_.head(arc) == goal) return InEachLane(-1);
  const Cells& own = cells(arc, block);
  return (own.held < time_) | (own.next == Cells::TagOf(kNoArc));
}

Lanes BandSearch::CanTurn(ArcId arc, ArcId next, int block) const {
  const Cells& own = cells(arc, block);
  return own.held < time_ ? cells(next, block).fed < time_ : own.next == Cells::TagOf(next);
}

Lanes BandSearch::SetUp(ArcId arc, int block, const std::vector<int>& prices) const {
  return (cells(arc, block).riders == 0) & InEachLane(prices[timeline_.bands_in_use(arc)]);
}

bool BandSearch::Trace(Route& route) const {
  route.Clear();
  NodeId node = errand_->source;
  do {
    auto [arc, band] = FirstOfSegment(node);
    route.segments.push_back({.wavelength = band * network_.band_size()});
    while (arc != kNoArc) {
      const Choice choice = Choose(arc, band / kLanes);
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

BandOnArc BandSearch::FirstOfSegment(NodeId node) const {
  const int bands = network_.bands();
  BandOnArc first = {kNoArc};
  int first_rank = bands;
  for (const Hop& hop : network_.hops_from(node)) {
    for (int block = 0; block < blocks_; ++block) {
      const Lanes is_best = Board(hop.arc, block, rest(hop.arc, block).price) <=
                            InEachLane(nodes_[node].open);
      for (int lane = 0; lane < kLanes && AnyLane(is_best); ++lane) {
        const int band = block * kLanes + lane;
        const int rank = band - errand_->first_band + (band < errand_->first_band ? bands : 0);
        if (is_best[lane] != 0 && rank < first_rank) first = {hop.arc, band}, first_rank = rank;
      }
    }
  }
  BANDWAY_CHECK(first.arc != kNoArc);
  return first;
}

}  // namespace bandway::tidy
