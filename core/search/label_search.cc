#include "core/search/label_search.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <tuple>
#include <vector>

#include "core/search/colour_mask.h"
#include "core/search/moves.h"

namespace bandway {
namespace {

constexpr uint32_t kNoLabel = std::numeric_limits<uint32_t>::max();
// Making a label counts as this many steps, and comparing two as one. That bounds memory too.
constexpr int kStepsPerNewLabel = 32;

// What a way has used of each limit. What is not limited stays 0, so it never tells labels apart.
struct Used {
  bool NoMoreThan(const Used& other) const {
    return hops <= other.hops && conversions <= other.conversions && length <= other.length &&
           segment_length <= other.segment_length && vias_passed >= other.vias_passed &&
           (once & ~other.once) == 0;
  }

  int hops = 0;
  int conversions = 0;
  Metres length = 0;
  Metres segment_length = 0;
  size_t vias_passed = 0;
  uint64_t once = 0;  // A bit for each of Guards::once.
};

template <size_t kWords>
class LabelSearchOfWidth final : public LabelSearch {
 public:
  explicit LabelSearchOfWidth(const State& state) : settled_(state.network().node_count()) {}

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
    uint32_t next_settled = kNoLabel;  // At the same node.
  };

  struct Queued {
    auto operator<=>(const Queued&) const = default;
    Price price;
    int band;
    uint32_t label;
  };

  // Heads of the lists of labels settled at one node.
  struct Settled {
    uint32_t starts = kNoLabel;
    uint32_t new_links = kNoLabel;
  };

  void Reset(const State& state, const Query& query, const Guards& guards, int64_t& budget) {
    state_ = &state;
    query_ = &query;
    bans_ = guards.bans;
    once_ = guards.once;
    convert_at_vias_ = guards.convert_at_vias;
    budget_ = &budget;
    reach_ = query.ignore_reach ? std::nullopt : state.network().reach();
    for (const Label& label : labels_) settled_[label.node] = {};
    labels_.clear();
    queue_.clear();
  }

  void Push(const Label& label, int band) {
    *budget_ -= kStepsPerNewLabel;
    queue_.push_back({label.price, band, static_cast<uint32_t>(labels_.size())});
    std::ranges::push_heap(queue_, std::greater());
    labels_.push_back(label);
  }

  // Strikes from `label` the colours that settled labels make needless. Returns whether any remain.
  bool Narrow(Label& label) {
    const Settled& here = settled_[label.node];
    const bool is_start = label.move == Move::kStart;
    for (uint32_t other = is_start ? here.starts : here.new_links; other != kNoLabel;
         other = labels_[other].next_settled) {
      --*budget_;
      const Label& rival = labels_[other];
      // A rival that is banned from somewhere cannot stand in for a label that is not.
      if (!rival.spent.NoMoreThan(label.spent)) continue;
      if (rival.start != label.start && HasOwnBans(rival.start)) continue;
      label.colours = label.colours.Without(rival.colours);
      if (label.colours.Empty()) return false;
    }
    return true;
  }

  bool HasOwnBans(NodeId start) const {
    return std::ranges::any_of(bans_, [&](const Ban& ban) { return ban.start == start; });
  }

  bool Settle(uint32_t index) {
    Label& label = labels_[index];
    if (label.move == Move::kRide) return true;
    if (!Narrow(label)) return false;
    Settled& here = settled_[label.node];
    label.next_settled =
        std::exchange(label.move == Move::kStart ? here.starts : here.new_links, index);
    return true;
  }

  void Expand(uint32_t index) {
    Label from = labels_[index];
    from.parent = index;
    if (from.move == Move::kStart) {
      ForEachRide(*state_, *query_, from.node, [&](const Ride& ride) { TakeRide(from, ride); });
    } else if (CanConvert(*state_, *query_, from.node)) {
      Convert(from);
    }
    const size_t passed = from.spent.vias_passed;
    const bool is_at_via = passed > 0 && from.node == query_->via[passed - 1];
    if (from.move == Move::kRide || (from.move == Move::kNewLink && convert_at_vias_ && is_at_via))
      return;
    for (const Hop& hop : state_->network().hops_from(from.node)) TakeNewLink(from, hop);
  }

  void Convert(Label label) {
    label.move = Move::kStart;
    label.start = label.node;
    label.colours = Mask::All();
    label.price += kConversionPrice;
    label.spent.segment_length = 0;
    for (size_t i = 0; i < once_.size(); ++i) {
      if (once_[i].kind == Once::Kind::kNode) label.spent.once &= ~(uint64_t{1} << i);
    }
    if (Spend(label.spent.conversions, 1, query_->limits.conversions) &&
        Use(label.spent, Once::Kind::kNode, label.node.value()) &&
        Use(label.spent, Once::Kind::kConverter, label.node.value()) && Narrow(label)) {
      Push(label, 0);
    }
  }

  void TakeRide(Label label, const Ride& ride) {
    label.move = Move::kRide;
    label.node = ride.end;
    label.ride = ride;
    const std::span<const ArcId> arcs = state_->ArcsOf(ride);
    label.price += ride.hops * kHopPrice + query_->CountHeldAlone(ride.band, arcs) * kNewLinkPrice;
    if (!Travel(label.spent, arcs)) return;
    // Only the last segment may be dropped in mid-band.
    if (HasPassedVias(label) ||
        arcs.back() == state_->waveband_paths()[ride.path_slot].arcs.back()) {
      Push(label, ride.band);
    }
  }

  void TakeNewLink(Label label, const Hop& hop) {
    if (query_->Excludes(hop.arc) || (hop.head == label.start && query_->via.empty())) return;
    label.move = Move::kNewLink;
    label.node = hop.head;
    label.arc = hop.arc;
    label.price += kNewLinkPrice + kHopPrice;
    label.colours = label.colours.Within(state_->spectrum().unused_colours().row(hop.arc));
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
    return Spend(spent.hops, static_cast<int>(arcs.size()), query_->limits.hops) &&
           Spend(spent.length, length, query_->limits.length) &&
           Spend(spent.segment_length, length, reach_);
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

  template <typename T>
  static bool Spend(T& spent, T amount, const std::optional<T>& limit) {
    return !limit || (spent += amount) <= *limit;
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
  std::optional<Metres> reach_;
  std::vector<Label> labels_;
  std::vector<Queued> queue_;
  IndexedVector<NodeId, Settled> settled_;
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
  return MakeForWidth<LabelSearch, LabelSearchOfWidth>(
      state.spectrum().unused_colours().words_per_row(), state);
}

}  // namespace bandway
