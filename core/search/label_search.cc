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
constexpr int kStepsPerLabel = 32;

// What a way has used of each limit. What is not limited stays 0, so it never tells labels apart.
struct Spent {
  bool NoMoreThan(const Spent& other) const {
    return hops <= other.hops && conversions <= other.conversions && length <= other.length &&
           segment_length <= other.segment_length;
  }

  int hops = 0;
  int conversions = 0;
  Metres length = 0;
  Metres segment_length = 0;
};

template <size_t kWords>
class LabelSearchOfWidth final : public LabelSearch {
 public:
  explicit LabelSearchOfWidth(const State& state) : settled_(state.network().node_count()) {}

  SearchResult Find(const State& state, const Query& query, std::span<const Ban> bans,
                    int64_t& budget, Route& route) override {
    Reset(state, query, bans, budget);
    Push({.move = Move::kStart, .node = query.source, .start = query.source}, 0);
    while (!queue_.empty()) {
      if (budget <= 0) return SearchResult::kGaveUp;
      std::ranges::pop_heap(queue_, std::greater());
      const uint32_t index = queue_.back().label;
      queue_.pop_back();
      if (labels_[index].node == query.destination) {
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
    Spent spent;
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

  void Reset(const State& state, const Query& query, std::span<const Ban> bans, int64_t& budget) {
    state_ = &state;
    query_ = &query;
    bans_ = bans;
    budget_ = &budget;
    reach_ = query.ignore_reach ? std::nullopt : state.network().reach();
    for (const Label& label : labels_) settled_[label.node] = {};
    labels_.clear();
    queue_.clear();
  }

  void Push(const Label& label, int band) {
    *budget_ -= kStepsPerLabel;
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
    if (from.move == Move::kRide) return;
    for (const Hop& hop : state_->network().hops_from(from.node)) TakeNewLink(from, hop);
  }

  void Convert(Label label) {
    label.move = Move::kStart;
    label.start = label.node;
    label.colours = Mask::All();
    label.price += kConversionPrice;
    label.spent.segment_length = 0;
    if (Spend(label.spent.conversions, 1, query_->limits.conversions) && Narrow(label)) {
      Push(label, 0);
    }
  }

  void TakeRide(Label label, const Ride& ride) {
    label.move = Move::kRide;
    label.node = ride.end;
    label.ride = ride;
    label.price += ride.hops * kHopPrice;
    if (Travel(label.spent, state_->ArcsOf(ride))) Push(label, ride.band);
  }

  void TakeNewLink(Label label, const Hop& hop) {
    if (query_->Excludes(hop.arc) || hop.head == label.start) return;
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
    if (label.colours.Empty() || !Travel(label.spent, {&hop.arc, 1}) || !Narrow(label)) return;
    Push(label, state_->spectrum().band_of(label.colours.Lowest()));
  }

  // Adds `arcs` to what is spent. Returns whether that is still within the limits.
  bool Travel(Spent& spent, std::span<const ArcId> arcs) const {
    Metres length = 0;
    for (const ArcId arc : arcs) length += state_->network().length(arc);
    return Spend(spent.hops, static_cast<int>(arcs.size()), query_->limits.hops) &&
           Spend(spent.length, length, query_->limits.length) &&
           Spend(spent.segment_length, length, reach_);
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
  int64_t* budget_ = nullptr;
  std::optional<Metres> reach_;
  std::vector<Label> labels_;
  std::vector<Queued> queue_;
  IndexedVector<NodeId, Settled> settled_;
};

}  // namespace

std::unique_ptr<LabelSearch> LabelSearch::Create(const State& state) {
  return MakeForWidth<LabelSearch, LabelSearchOfWidth>(
      state.spectrum().unused_colours().words_per_row(), state);
}

}  // namespace bandway
