#include "core/search/label_search.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <optional>
#include <tuple>
#include <vector>

#include "core/search/allowance.h"
#include "core/search/colour_mask.h"
#include "core/search/moves.h"
#include "core/search/prices_to_go.h"

namespace bandway {
namespace {

constexpr uint32_t kNoLabel = std::numeric_limits<uint32_t>::max();
// Making a label counts as this many steps, and comparing two as one. That bounds memory too.
constexpr int kStepsPerNewLabel = 32;
constexpr int kStepsPerNode = 8;  // Of those that PricesToGo reaches.

// All that a way has used up, or has yet to do.
struct Used {
  bool NoMoreThan(const Used& other) const {
    return limits.NoMoreThan(other.limits) && vias_passed >= other.vias_passed &&
           (once & ~other.once) == 0;
  }

  Spent limits;
  size_t vias_passed = 0;
  uint64_t once = 0;  // A bit for each of Guards::once.
};

template <size_t kWords>
class LabelSearchOfWidth final : public LabelSearch {
 public:
  explicit LabelSearchOfWidth(const State& state)
      : distances_(state.network()), to_go_(state), rivals_(state.network().node_count()) {}

  SearchResult Find(const State& state, const Query& query, const Guards& guards, int64_t& budget,
                    Route& route) override {
    Reset(state, query, guards, budget);
    Label first = {.move = Move::kStart, .node = query.source, .start = query.source};
    Use(first.spent, Once::Kind::kNode, query.source.value());
    Push(first, 0);
    while (!queue_.empty()) {
      if (budget <= 0) return SearchResult::kGaveUp;
      std::ranges::pop_heap(queue_, std::greater());
      const uint32_t index = queue_.back().label;
      queue_.pop_back();
      if (labels_[index].node == query.destination && HasPassedVias(labels_[index])) {
        ReadRoute(index, route);
        return SearchResult::kFound;
      }
      if (Settle(index)) Expand(index);
    }
    return SearchResult::kNone;
  }

 private:
  using Mask = ColourMask<kWords>;

  enum class Move : uint8_t {
    kStart,    // A segment starts: at the source, or after a conversion.
    kNewLink,  // Along `arc`, on a new waveband path.
    kRide,     // Along `ride`, to where the segment ends.
  };

  struct Label {
    Move move;
    NodeId node;
    NodeId start;  // Of this segment.
    ArcId arc;
    Ride ride = {};
    Mask colours = Mask::All();
    Price price = 0;
    Used spent;
    uint32_t parent = kNoLabel;
    uint32_t next_rival = kNoLabel;  // In the same list of Rivals.
  };

  // Of two that are as promising, the newer goes first, since it has come further.
  struct Queued {
    bool operator>(const Queued& other) const {
      return std::tie(promise, band, other.label) > std::tie(other.promise, other.band, label);
    }

    Price promise;  // The least that a whole route with this label can cost.
    int band;
    uint32_t label;
  };

  // Heads of the lists of labels at one node that may make later ones needless.
  struct Rivals {
    uint32_t starts = kNoLabel;  // From when they are queued, which may be long before they go on.
    uint32_t new_links = kNoLabel;  // From when they are settled.
  };

  void Reset(const State& state, const Query& query, const Guards& guards, int64_t& budget) {
    state_ = &state;
    query_ = &query;
    bans_ = guards.bans;
    once_ = guards.once;
    convert_at_vias_ = guards.convert_at_vias;
    budget_ = &budget;
    allowance_.emplace(state.network(), query, query.destination, distances_);
    budget -= kStepsPerNode * static_cast<int64_t>(to_go_.Compute(state, query));
    for (const Label& label : labels_) rivals_[label.node] = {};
    labels_.clear();
    queue_.clear();
  }

  uint32_t Keep(const Label& label) {
    *budget_ -= kStepsPerNewLabel;
    labels_.push_back(label);
    return labels_.size() - 1;
  }

  void Push(const Label& label, int band) {
    const uint32_t index = Keep(label);
    const Price rest = label.move == Move::kNewLink ? to_go_.From(label.node, label.colours)
                                                    : to_go_.From(label.node);
    queue_.push_back({label.price + rest, band, index});
    std::ranges::push_heap(queue_, std::greater());
    if (label.move == Move::kStart) Enlist(index, rivals_[label.node].starts);
  }

  void Enlist(uint32_t index, uint32_t& list) {
    labels_[index].next_rival = std::exchange(list, index);
  }

  // Strikes from `label` the colours that its rivals make needless. Returns whether any remain.
  bool Narrow(Label& label) {
    const Rivals& here = rivals_[label.node];
    for (uint32_t i = here.starts; i != kNoLabel; i = labels_[i].next_rival) {
      if (CanStandIn(labels_[i], label) && &labels_[i] != &label) return false;
    }
    if (label.move == Move::kStart) return true;
    for (uint32_t i = here.new_links; i != kNoLabel; i = labels_[i].next_rival) {
      if (!CanStandIn(labels_[i], label)) continue;
      label.colours = label.colours.Without(labels_[i].colours);
      if (label.colours.Empty()) return false;
    }
    return true;
  }

  // A rival that is banned from somewhere cannot stand in for a label that is not.
  bool CanStandIn(const Label& rival, const Label& label) {
    --*budget_;
    return rival.spent.NoMoreThan(label.spent) && rival.price <= label.price &&
           (rival.start == label.start ||
            std::ranges::none_of(bans_, [&](const Ban& ban) { return ban.start == rival.start; }));
  }

  bool Settle(uint32_t index) {
    Label& label = labels_[index];
    if (!Narrow(label)) return false;
    if (label.move == Move::kNewLink) Enlist(index, rivals_[label.node].new_links);
    return true;
  }

  void Expand(uint32_t index) {
    Label from = labels_[index];
    from.parent = index;
    if (from.move == Move::kStart) {
      ForEachRide(*state_, *query_, from.node, [&](const Ride& ride) { TakeRide(from, ride); });
    } else if (Label start = from; Convert(start)) {
      Push(start, 0);
    }
    const size_t passed = from.spent.vias_passed;
    const bool is_at_via = passed > 0 && from.node == query_->via[passed - 1];
    if (from.move == Move::kNewLink && convert_at_vias_ && is_at_via) return;
    for (const Hop& hop : state_->network().hops_from(from.node)) TakeNewLink(from, hop);
  }

  // Turns `label` into the start of the next segment. Returns whether that is allowed and of use.
  bool Convert(Label& label) {
    if (!CanConvert(*state_, *query_, label.node)) return false;
    label.move = Move::kStart;
    label.start = label.node;
    label.colours = Mask::All();
    label.price += kConversionPrice;
    for (size_t i = 0; i < once_.size(); ++i) {
      if (once_[i].kind == Once::Kind::kNode) label.spent.once &= ~(uint64_t{1} << i);
    }
    return allowance_->Convert(label.spent.limits) &&
           Use(label.spent, Once::Kind::kNode, label.node.value()) &&
           Use(label.spent, Once::Kind::kConverter, label.node.value()) && Narrow(label);
  }

  void TakeRide(Label label, const Ride& ride) {
    label.move = Move::kRide;
    label.node = ride.end;
    label.ride = ride;
    const std::span<const ArcId> arcs = state_->ArcsOf(ride);
    label.price += ride.hops * kHopPrice + query_->CountHeldAlone(ride.band, arcs) * kNewLinkPrice;
    if (!Travel(label.spent, arcs)) return;
    if (label.node == query_->destination && HasPassedVias(label)) return Push(label, ride.band);
    // Only the last segment may be dropped in mid-band.
    if (arcs.back() != state_->waveband_paths()[ride.path_slot].arcs.back()) return;
    if (Label start = label; Convert(start)) {
      start.parent = Keep(label);
      Push(start, 0);
    }
  }

  void TakeNewLink(Label label, const Hop& hop) {
    if (query_->Excludes(hop.arc) || (hop.head == label.start && query_->via.empty())) return;
    label.move = Move::kNewLink;
    label.node = hop.head;
    label.arc = hop.arc;
    label.price += kNewLinkPrice + kHopPrice;
    label.colours = label.colours.Within(Mask::Unused(state_->spectrum(), hop.arc));
    for (const Ban& ban : bans_) {
      if (ban.arc == hop.arc && ban.start.value_or(label.start) == label.start) {
        label.colours.Remove(ban.colour);
      }
    }
    if (label.colours.Empty() || !Travel(label.spent, {&hop.arc, 1})) return;
    if (!Use(label.spent, Once::Kind::kNode, hop.head.value()) || !Narrow(label)) return;
    Push(label, state_->spectrum().band_of(label.colours.Lowest()));
  }

  // Adds `arcs` to what is spent. Returns whether that is still within the limits.
  bool Travel(Used& spent, std::span<const ArcId> arcs) const {
    Metres length = 0;
    for (const ArcId arc : arcs) {
      length += state_->network().length(arc);
      if (!Use(spent, Once::Kind::kArc, arc.value())) return false;
      if (spent.vias_passed < query_->via.size() &&
          state_->network().head(arc) == query_->via[spent.vias_passed]) {
        ++spent.vias_passed;
      }
    }
    return allowance_->Travel(spent.limits, static_cast<int>(arcs.size()), length,
                              state_->network().head(arcs.back()));
  }

  bool HasPassedVias(const Label& label) const {
    return label.spent.vias_passed == query_->via.size();
  }

  // Notes the use of something. Returns false if it is watched and was used before.
  bool Use(Used& spent, Once::Kind kind, uint32_t index) const {
    const auto watched = std::ranges::find(once_, Once{kind, index});
    if (watched == once_.end()) return true;
    const uint64_t bit = uint64_t{1} << (watched - once_.begin());
    return (std::exchange(spent.once, spent.once | bit) & bit) == 0;
  }

  void ReadRoute(uint32_t index, Route& route) const {
    BackwardWriter writer(*state_, route);
    for (bool in_new_segment = false; index != kNoLabel; index = labels_[index].parent) {
      const Label& label = labels_[index];
      if (label.move == Move::kRide) writer.AddRide(label.ride);
      if (label.move == Move::kNewLink) {
        if (!in_new_segment) writer.AddNewSegment(label.colours.Lowest());
        writer.AddNewLink(label.arc);
      }
      in_new_segment = label.move == Move::kNewLink;
    }
    writer.Finish();
  }

  const State* state_ = nullptr;
  const Query* query_ = nullptr;
  std::span<const Ban> bans_;
  std::span<const Once> once_;
  bool convert_at_vias_ = false;
  int64_t* budget_ = nullptr;
  Distances distances_;
  std::optional<Allowance> allowance_;
  PricesToGo<kWords> to_go_;
  std::vector<Label> labels_;
  std::vector<Queued> queue_;
  IndexedVector<NodeId, Rivals> rivals_;
};

}  // namespace

Price PriceOf(const Network& network, const Query& query, const Route& route) {
  Price price = PriceOf(route);
  route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    price += query.CountHeldAlone(network.band_of(segment.wavelength), arcs) * kNewLinkPrice;
  });
  return price;
}

std::unique_ptr<LabelSearch> LabelSearch::Create(const State& state) {
  return MakeForWidth<LabelSearch, LabelSearchOfWidth>(state.spectrum(), state);
}

}  // namespace bandway
