#include "core/search/priced_search.h"

#include <algorithm>
#include <limits>
#include <optional>
#include <vector>

#include "core/search/allowance.h"
#include "core/search/colour_mask.h"
#include "core/search/cut_finder.h"
#include "core/search/min_heap.h"
#include "core/search/moves.h"
#include "core/search/price_floors.h"
#include "core/search/stretches.h"

namespace bandway {
namespace {

constexpr uint32_t kNone = std::numeric_limits<uint32_t>::max();
constexpr int64_t kUnreached = std::numeric_limits<int64_t>::max();
// Making a label counts as this many steps, and comparing two as one.
constexpr int kStepsPerLabel = 32;
// The queue holds a price and a label's number in one word. Of equal prices, the newest is first.
constexpr int kLabelBits = 22;
constexpr uint32_t kMaxLabel = (1U << kLabelBits) - 1;

template <size_t kWords>
class PricedSearchOfWidth final : public PricedSearch {
 public:
  explicit PricedSearchOfWidth(const State& state)
      : cut_(state.network()),
        floors_(state.network()),
        distances_(state.network()),
        nodes_(state.network().node_count()) {}

  SearchResult Find(const Task& task, int64_t& budget, Route& route) override {
    if (cut_.Separates(task.state, task.query) ||
        !floors_.Compute(task.state, task.query, task.tariff)) {
      return SearchResult::kNone;
    }
    Reset(task);
    const NodeId destination = task.query.destination;
    nodes_[destination].end_price = 0;
    Push({.node = destination, .end = destination}, {}, 0);
    while (!queue_.empty() && static_cast<int64_t>(queue_.top() >> kLabelBits) < best_price_) {
      if (steps_ >= budget || labels_.size() > kMaxLabel / 2) {
        budget -= steps_;
        return SearchResult::kGaveUp;
      }
      const uint32_t index = kMaxLabel - (queue_.top() & kMaxLabel);
      queue_.Pop();
      if (Settle(index)) Expand(index);
    }
    budget -= steps_;
    if (best_ == kNone) return SearchResult::kNone;
    ReadRoute(route);
    return SearchResult::kFound;
  }

 private:
  using Mask = ColourMask<kWords>;

  enum class Move : uint8_t {
    kEnd,      // A segment ends here: at the destination, or before a conversion.
    kNewLink,  // The route leaves along `arc`, on a band that it sets up.
    kRide,     // The route leaves along `arc`, and rides `path` to `end`.
  };

  // A way from `node` to the destination.
  struct Label {
    Mask colours = Mask::All();  // On which it could go, unless it is tied to a `path`.
    int64_t price = 0;
    NodeId node;
    NodeId end;  // Of this segment.
    ArcId arc;
    uint32_t path = kNone;  // The slot of the waveband path that this segment rides.
    uint32_t parent = kNone;
    uint32_t next_settled = kNone;  // At the same node.
    uint16_t wavelength = 0;        // Of new links that lead into `path`.
    Move move = Move::kEnd;
  };

  // A strict search lists all settled labels. Otherwise the first two fields stand for most.
  struct Node {
    Mask settled;
    int64_t end_price = kUnreached;
    uint32_t first_settled = kNone;
  };

  const Network& network() const { return task_->state.network(); }
  const Spectrum& spectrum() const { return task_->state.spectrum(); }
  const WavebandPath& path(uint32_t slot) const { return task_->state.waveband_paths()[slot]; }
  Spent SpentBy(uint32_t index) const { return task_->strict ? spent_[index] : Spent(); }

  void Reset(const Task& task) {
    task_ = &task;
    if (task.strict) allowance_.emplace(network(), task.query, task.query.source, distances_);
    for (const Label& label : labels_) nodes_[label.node] = {};
    labels_.clear();
    spent_.clear();
    queue_.Clear();
    best_ = kNone;
    best_price_ = kUnreached;
    steps_ = 0;
  }

  uint32_t Keep(const Label& label, const Spent& spent) {
    steps_ += kStepsPerLabel;
    labels_.push_back(label);
    if (task_->strict) spent_.push_back(spent);
    return labels_.size() - 1;
  }

  void Push(const Label& label, const Spent& spent, int64_t floor) {
    queue_.Push((label.price + floor) << kLabelBits | (kMaxLabel - Keep(label, spent)));
  }

  // `label` is at the source.
  void Finish(const Label& label, const Spent& spent) {
    if (label.price >= best_price_) return;
    best_price_ = label.price;
    best_ = Keep(label, spent);
  }

  // Strikes from `label` the colours that settled labels make needless. Returns whether any remain.
  bool Narrow(Label& label, const Spent& spent) {
    const Node& node = nodes_[label.node];
    if (!task_->strict) {
      if (label.move == Move::kEnd) return label.price == node.end_price;
      if (node.end_price <= label.price || !Strike(label, node.settled)) return false;
      if (label.path == kNone) return true;
    }
    for (uint32_t other = node.first_settled; other != kNone; other = labels_[other].next_settled) {
      ++steps_;
      const Label& rival = labels_[other];
      if (task_->strict && !CanStandIn(rival, spent_[other], label, spent)) continue;
      if (rival.move == Move::kEnd) return false;
      if (label.move == Move::kEnd) continue;
      if (rival.path == kNone ? !Strike(label, rival.colours)
                              : rival.path == label.path && rival.wavelength == label.wavelength) {
        return false;
      }
    }
    return true;
  }

  bool CanStandIn(const Label& rival, const Spent& rival_spent, const Label& label,
                  const Spent& spent) const {
    return rival.price <= label.price && rival_spent.NoMoreThan(spent) &&
           (rival.end == label.end ||
            std::ranges::find(task_->bans, rival.end, &SegmentBan::end) == task_->bans.end());
  }

  bool Strike(Label& label, const Mask& taken) const {
    if (label.path == kNone) {
      label.colours = label.colours.Without(taken);
      return !label.colours.Empty();
    }
    // Where a band has several colours, none need be available wherever this wavelength is.
    return spectrum().colours() > network().bands() || !taken.Has(path(label.path).band);
  }

  bool Settle(uint32_t index) {
    Label& label = labels_[index];
    if (!Narrow(label, SpentBy(index))) return false;
    Node& node = nodes_[label.node];
    if (task_->strict || label.path != kNone) {
      label.next_settled = std::exchange(node.first_settled, index);
    } else if (label.move == Move::kNewLink) {
      node.settled.Add(label.colours);
    }
    return true;
  }

  void Expand(uint32_t index) {
    const NodeId node = labels_[index].node;
    if (labels_[index].move == Move::kNewLink) {
      Spent spent = SpentBy(index);
      Label end;
      if (Convert(node, labels_[index].price, end, spent)) PushEnd(end, spent, index);
      return TakeNewLinks(index);
    }
    TakeNewLinks(index);
    ForEachStretchInto(task_->state, task_->query, node,
                       [&](uint32_t slot, std::span<const ArcId> stretch, size_t open_hops) {
                         Board(index, slot, stretch, open_hops);
                       });
  }

  // Makes `end` a conversion at `node`, with the rest of the route costing `price`. Returns whether
  // it is possible and worth a label.
  bool Convert(NodeId node, int64_t price, Label& end, Spent& spent) {
    price += task_->tariff.conversion;
    if (price >= nodes_[node].end_price || price + floors_.Anyhow(node) >= best_price_ ||
        !CanConvert(task_->state, task_->query, node)) {
      return false;
    }
    end = {.price = price, .node = node, .end = node};
    if (!task_->strict) {
      nodes_[node].end_price = price;
      return true;
    }
    return allowance_->Convert(spent) && Narrow(end, spent);
  }

  void PushEnd(Label& end, const Spent& spent, uint32_t parent) {
    end.parent = parent;
    Push(end, spent, floors_.Anyhow(end.node));
  }

  // Walks up the last `open_hops` of `stretch`, which is the waveband path in `slot` as far as the
  // node of the label `from`.
  void Board(uint32_t from, uint32_t slot, std::span<const ArcId> stretch, size_t open_hops) {
    const Query& query = task_->query;
    const Tariff& tariff = task_->tariff;
    Label ride = {.price = labels_[from].price,
                  .end = labels_[from].node,
                  .path = slot,
                  .parent = from,
                  .move = Move::kRide};
    Spent spent = SpentBy(from);
    for (const ArcId arc : stretch) ride.price += tariff.Stranded(spectrum(), arc);
    for (size_t hops = 1; hops <= open_hops; ++hops) {
      ride.arc = stretch[stretch.size() - hops];
      ride.node = network().tail(ride.arc);
      ride.price += tariff.Hop(spectrum(), ride.arc) - tariff.Stranded(spectrum(), ride.arc);
      if (query.Excludes(ride.arc) || !Travel(spent, ride.arc)) return;
      if (ride.node == query.source) return Finish(ride, spent);
      // Whatever came from further up could be dropped here.
      if (ride.node == query.destination && network().mid_band_drop()) return;
      Spent converted = spent;
      Label end;
      if (Convert(ride.node, ride.price, end, converted))
        PushEnd(end, converted, Keep(ride, spent));
    }
    if (open_hops == stretch.size()) Grow(ride, spent, stretch);
  }

  // `ride` is at the start of its path.
  void Grow(Label ride, const Spent& spent, std::span<const ArcId> stretch) {
    if (ride.price + floors_.OnNewLinks(ride.node) >= best_price_) return;
    const int first = path(ride.path).band * network().band_size();
    const bool all_alike = !spectrum().has_unavailable_wavelengths();
    for (int w = first; w < first + (all_alike ? 1 : network().band_size()); ++w) {
      const auto is_free = [&](ArcId arc) { return spectrum().IsFree(arc, w); };
      if (!all_alike && !std::ranges::all_of(stretch, is_free)) continue;
      ride.wavelength = w;
      TakeNewLinks(Keep(ride, spent));
    }
  }

  void TakeNewLinks(uint32_t from) {
    const Tariff& tariff = task_->tariff;
    const Label base = labels_[from];
    for (const Hop& back : network().hops_from(base.node)) {
      Label label = base;
      label.arc = Reverse(back.arc);
      label.node = back.head;
      if (!(base.path == kNone ? CanSetUp(label) : CanGrow(label))) continue;
      label.price += tariff.Hop(spectrum(), label.arc) +
                     tariff.NewLink(spectrum(), label.arc, base.move == Move::kEnd);
      label.move = Move::kNewLink;
      label.parent = from;
      const int64_t floor = floors_.OnNewLinks(label.node);
      Spent spent = SpentBy(from);
      if (label.price + floor >= best_price_ || task_->query.Excludes(label.arc) ||
          !Travel(spent, label.arc) || !Narrow(label, spent)) {
        continue;
      }
      if (label.node == task_->query.source) {
        Finish(label, spent);
      } else {
        Push(label, spent, floor);
      }
    }
  }

  // Narrows the colours of `label` to those that it may set up on its arc.
  bool CanSetUp(Label& label) const {
    label.colours = label.colours.Within(Mask::Unused(spectrum(), label.arc));
    for (const SegmentBan& ban : task_->bans) {
      if (ban.arc != label.arc || ban.end != label.end) continue;
      const int first = ban.band * network().band_size();
      const int end = spectrum().ColourOf(first + network().band_size());
      for (int colour = spectrum().ColourOf(first); colour < end; ++colour) {
        label.colours.Remove(colour);
      }
    }
    return !label.colours.Empty();
  }

  bool CanGrow(const Label& label) const {
    const WavebandPath& grown = path(label.path);
    const auto bans_it = [&](const SegmentBan& ban) {
      return ban.arc == label.arc && ban.end == label.end && ban.band == grown.band;
    };
    const auto touches = [&](ArcId arc) { return network().head(arc) == label.node; };
    return !spectrum().IsBandInUse(label.arc, grown.band) &&
           spectrum().IsFree(label.arc, label.wavelength) &&
           network().tail(grown.arcs.front()) != label.node &&
           std::ranges::none_of(grown.arcs, touches) && std::ranges::none_of(task_->bans, bans_it);
  }

  // Adds `arc` to what is spent. Returns whether that is still within the limits.
  bool Travel(Spent& spent, ArcId arc) const {
    return !task_->strict ||
           allowance_->Travel(spent, 1, network().length(arc), network().tail(arc));
  }

  int ChooseBand(const Label& first) const {
    if (first.path != kNone) return path(first.path).band;
    int colour = task_->tariff.first_colour;
    while (colour < spectrum().colours() && !first.colours.Has(colour)) ++colour;
    return spectrum().band_of(colour < spectrum().colours() ? colour : first.colours.Lowest());
  }

  void ReadRoute(Route& route) const {
    route.Clear();
    for (uint32_t index = best_; index != kNone; index = labels_[index].parent) {
      const Label& first = labels_[index];
      const size_t hops_before = route.arcs.size();
      for (; labels_[index].move != Move::kEnd; index = labels_[index].parent) {
        const Label& label = labels_[index];
        route.arcs.push_back(label.arc);
        if (label.move != Move::kRide) continue;
        const ArcId* arc = &*std::ranges::find(path(label.path).arcs, label.arc);
        while (network().head(*arc) != label.end) route.arcs.push_back(*++arc);
      }
      const std::span<const ArcId> arcs = std::span(route.arcs).subspan(hops_before);
      route.segments.push_back({first.path == kNone ? WavebandPathId() : path(first.path).id,
                                *spectrum().LowestFree(ChooseBand(first), arcs),
                                static_cast<int>(arcs.size())});
    }
  }

  const Task* task_ = nullptr;
  CutFinder<kWords> cut_;
  PriceFloors floors_;
  Distances distances_;
  std::optional<Allowance> allowance_;  // In a strict search.
  IndexedVector<NodeId, Node> nodes_;
  std::vector<Label> labels_;
  std::vector<Spent> spent_;  // For each label, in a strict search.
  MinHeap queue_;
  uint32_t best_ = kNone;  // The cheapest label at the source so far.
  int64_t best_price_ = kUnreached;
  int64_t steps_ = 0;
};

}  // namespace

std::unique_ptr<PricedSearch> PricedSearch::Create(const State& state) {
  return MakeForWidth<PricedSearch, PricedSearchOfWidth>(state.spectrum(), state);
}

}  // namespace bandway
