// The labels of a Walker, and the loop that extends the most promising one.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/base/branchless.h"
#include "core/base/min_heap.h"
#include "core/search/bounds/floors.h"
#include "core/search/labels/guide.h"
#include "core/search/labels/label.h"
#include "core/search/labels/walker.h"

namespace bandway {

template <size_t kWords, Directions kDirections>
class Frontier {
 public:
  // `guides` take the place of floors under Directions::kBoth.
  Frontier(Atlas& atlas, const std::array<Guide<kWords>, 2>& guides)
      : atlas_(atlas), guides_(guides) {}

  SearchResult Find(const Task& task, Way& way) {
    const bool is_complete = Run(task, /*along=*/false, /*stop_at_goal=*/true);
    if (best_ == kNoLabel) return is_complete ? SearchResult::kNone : SearchResult::kGaveUp;
    way.reverse.Clear();
    for (size_t lane = 0; lane < kLanes; ++lane) {
      ReadLane<Walk>(labels_, labels_[best_], lane, IsAlong(lane), task.model.first_wavelength,
                     lane == 0 ? way.forward : way.reverse);
    }
    return SearchResult::kFound;
  }

  // Gives `guide` every label that could lead to a walk below the ceiling.
  bool Survey(const Task& task, bool along, Guide<kWords>& guide) {
    if (!Run(task, along, /*stop_at_goal=*/false)) return false;
    guide.Reset(task.state.network(), labels_);
    return true;
  }

 private:
  using Walk = Label<kWords, kDirections>;
  using Mask = BitMask<kWords>;
  using Mode = Lane::Mode;
  static constexpr size_t kLanes = Walk::kLanes;
  static constexpr size_t kMasks = Walk::kMasks;

  // Comparing two labels is one step. Making one costs by its size, which bounds memory too.
  static constexpr int kStepsPerLabel = sizeof(Walk) / 3;
  // A key of the queue is a cost, then the lowest wavelength, then a label's number, newest first.
  static constexpr int kLabelBits = kSpareCostBits - 10;
  static constexpr uint32_t kLastLabel = (1U << kLabelBits) - 1;

  // The labels at one node that have passed as many stops, in two lists from newest to oldest.
  struct Rivals {
    // The least cost of an open one that has used up nothing. No dearer label is of use here,
    // unless it rides on.
    Cost bar = kNoCeiling;
    uint32_t open = kNoLabel;
    uint32_t others = kNoLabel;
  };

  const Network& network() const { return task_->state.network(); }
  bool IsAlong(size_t lane) const { return kLanes == 1 ? along_ : lane == 1; }
  ArcId LitBy(const Walk& label, size_t lane) const {
    return IsAlong(lane) ? label.arc : Reverse(label.arc);
  }
  bool HasPassedVias(const Walk& label) const {
    return label.stops_passed + 1U == course_.stops.size();
  }
  Rivals& RivalsOf(const Walk& label) {
    return rivals_[label.stops_passed * node_count_ + label.node.value()];
  }

  // Returns false if the budget ran out.
  bool Run(const Task& task, bool along, bool stop_at_goal) {
    Reset(task, along, stop_at_goal);
    Walk first = {.node = course_.origin};
    for (size_t i = 0; i < kMasks; ++i) Open(first, i);
    Offer(first);
    int64_t& budget = *task.query.budget;
    bool is_complete = true;
    while (is_complete && (!riders_.empty() || (!queue_.empty() && queue_.top() < ceiling_))) {
      const uint32_t index = TakeNext();
      if (index != kNoLabel) Expand(index);
      if (task.stop != nullptr && task.stop->load(std::memory_order_relaxed)) budget = 0;
      is_complete = steps_ < budget && labels_.size() < kLastLabel / 2;
    }
    budget -= steps_;
    return is_complete;
  }

  void Reset(const Task& task, bool along, bool stop_at_goal) {
    const Query& query = task.query;
    task_ = &task;
    along_ = along;
    stop_at_goal_ = stop_at_goal;
    course_.origin = along ? query.source : query.destination;
    course_.stops.assign(query.via.begin(), query.via.end());
    if (!along) std::ranges::reverse(course_.stops);
    course_.stops.push_back(along ? query.destination : query.source);
    moves_.Reset(task.state, query, task.model);
    resources_.Reset(network(), query, atlas_);
    resources_.Aim(network(), course_.stops);
    steps_ = 0;
    for (size_t lane = 0; lane < kLanes && kMasks == 1; ++lane) {
      steps_ += floors_[lane].Reset(task.state, query, task.model, course_, IsAlong(lane), atlas_);
    }

    for (const Walk& label : labels_) RivalsOf(label) = {};
    node_count_ = network().node_count();
    rivals_.resize(std::max(rivals_.size(), course_.stops.size() * node_count_));
    labels_.clear();
    riders_.clear();
    queue_.Clear();
    best_ = kNoLabel;
    ceiling_ = task.ceiling;
  }

  // kNoLabel if the next has been dominated while it waited.
  uint32_t TakeNext() {
    if (!riders_.empty()) {
      const uint32_t index = riders_.back();
      riders_.pop_back();
      return index;
    }
    const uint32_t index = kLastLabel - (static_cast<uint32_t>(queue_.top()) & kLastLabel);
    queue_.Pop();
    return Narrow(labels_[index], index) ? index : kNoLabel;
  }

  // Offers all that can follow a label. Cross() and Reopen() are kept out of line, or the compiler
  // would copy them for each kind of move.
  BANDWAY_INNER_LOOP void Expand(uint32_t index) {
    Walk from = labels_[index];
    const bool is_origin = std::exchange(from.parent, index) == kNoLabel;
    from.hops = 0;
    for (size_t i = 0; i < kMasks; ++i) Convert(from, i);
    const typename Moves<kWords>::From first = {from.node, from.lanes[0], from.wavelengths[0],
                                                IsAlong(0), is_origin};
    moves_.ForEach(first, [&](const Move<kWords>& move) {
      if constexpr (kLanes == 1) {
        Cross(from, {&move});
      } else {
        const Mask& left = kMasks == 1 ? move.wavelengths : from.wavelengths_of(1);
        moves_.ForEach({from.node, from.lanes[1], left, IsAlong(1), is_origin, &move.hop},
                       [&](const Move<kWords>& back) { Cross(from, {&move, &back}); });
      }
    });
  }

  [[gnu::noinline]] BANDWAY_INNER_LOOP void Cross(
      const Walk& from, const std::array<const Move<kWords>*, kLanes>& moves) {
    Walk label = from;
    if (!Advance(label, moves)) return;
    if (!task_->watched.empty()) return ClaimAndOffer(from, label, 0);
    // Most stretches of a ride lead to nothing, so a lone lane makes labels only where it converts.
    while (kLanes == 1 && stop_at_goal_ && label.lanes[0].mode == Mode::kRiding &&
           label.lanes[0].position > 0 && label.node != course_.goal()) {
      Convert(label, 0);
      bool goes_on = false;
      const auto advance = [&](const Move<kWords>& move) { goes_on = Advance(label, {&move}); };
      moves_.RideOn({label.node, label.lanes[0], label.wavelengths[0], false, false},
                    label.lanes[0], label.wavelengths[0], 0, advance);
      steps_ += kStepsPerLabel / 8;
      if (!goes_on) return;
    }
    Offer(label);
  }

  // Takes `label` over one link. Returns whether it is still within its resources.
  bool Advance(Walk& label, const std::array<const Move<kWords>*, kLanes>& moves) const {
    label.arc = moves[0]->hop.arc;
    label.node = moves[0]->hop.head;
    ++label.hops;
    const bool is_at_stop = label.node == course_.stops[label.stops_passed];
    if (is_at_stop && !HasPassedVias(label)) ++label.stops_passed;
    Price price = 0;
    for (size_t i = 0; i < kLanes; ++i) {
      label.lanes[i] = moves[i]->lane;
      label.wavelengths_of(i) = moves[i]->wavelengths;
      price += moves[i]->price;
      if (!resources_.Cross(label.spent[i], LitBy(label, i), label.node, label.stops_passed)) {
        return false;
      }
    }
    label.cost += task_->model.CostOf(price, kLanes * CostModel::Length(network(), label.arc));
    return true;
  }

  // Ends the segments of the lanes that have the wavelengths `mask`, and starts the next ones.
  void Convert(const Walk& from, size_t mask) {
    Price price = 0;
    for (size_t i = mask; i < kLanes; i += kMasks) {
      if (from.lanes[i].mode == Mode::kOpen || !from.lanes[i].CanLeave(IsAlong(i))) return;
      price += task_->model.conversion + from.lanes[i].price_of_leaving();
    }
    const Cost cost = from.cost + task_->model.CostOf(price, 0);
    if (kMasks == 1 && cost >= RivalsOf(from).bar) return;
    Reopen(from, mask, cost);
  }

  [[gnu::noinline]] BANDWAY_INNER_LOOP void Reopen(const Walk& from, size_t mask, Cost cost) {
    const size_t converters = kLanes / kMasks + from.Count(Mode::kOpen);
    if (std::cmp_less(task_->query.FreeConverters(task_->state, from.node), converters)) return;
    Walk label = from;
    label.cost = cost;
    for (size_t i = mask; i < kLanes; i += kMasks) {
      if (!resources_.Convert(label.spent[i])) return;
      if (!ClaimConverter(task_->watched, label.node, label.claimed)) return;
    }
    // A ride that is under way has no label here yet.
    if (std::exchange(label.hops, 0) > 0) label.parent = Keep(from);
    Open(label, mask);
    Offer(label);
  }

  void Open(Walk& label, size_t mask) const {
    label.wavelengths[mask] = Mask::All();
    for (size_t i = mask; i < kLanes; i += kMasks) {
      label.lanes[i] = {};
      StartSegment(task_->watched, i, label.node, label.claimed);
    }
  }

  // Notes what `label` took in its last step, of the watched things from `first` on. Where that
  // depends on the wavelength, it splits in two.
  [[gnu::noinline]] void ClaimAndOffer(const Walk& from, Walk label, size_t first) {
    for (size_t i = first; i < task_->watched.size(); ++i) {
      const Scarce& thing = task_->watched[i];
      for (size_t lane = 0; lane < kLanes; ++lane) {
        if (!Takes(from.lanes[lane], label, lane, thing)) continue;
        const Mask scarce = Mask::Range(thing.first_wavelength, thing.end_wavelength);
        Walk other = label;
        other.wavelengths_of(lane) = label.wavelengths_of(lane).Without(scarce);
        if (!other.wavelengths_of(lane).Empty()) ClaimAndOffer(from, other, i + 1);
        label.wavelengths_of(lane) = label.wavelengths_of(lane).Within(scarce);
        if (label.wavelengths_of(lane).Empty() || (label.claimed >> i & 1) != 0) return;
        label.claimed |= uint64_t{1} << i;
      }
    }
    Offer(label);
  }

  // Whether the last step of `lane` took `thing`, on the wavelengths that it stands for.
  bool Takes(const Lane& before, const Walk& label, size_t lane, const Scarce& thing) const {
    const Lane& now = label.lanes[lane];
    const bool grows = before.mode != Mode::kOpen && before.mode != now.mode;
    switch (thing.kind) {
      case Scarce::Kind::kNode:
        if (thing.lane != lane) return false;
        if (now.mode == Mode::kNew) return thing.node == label.node;
        return grows && thing.node != network().tail(label.arc) &&
               moves_.IsOn(*now.path, thing.node);
      case Scarce::Kind::kChannels:
        return thing.arc == LitBy(label, lane);
      case Scarce::Kind::kGrowth:
        return grows && thing.arc == now.path->arcs.front();
      case Scarce::Kind::kConverter:
        break;
    }
    return false;
  }

  // Keeps `label`, unless it is of no use.
  void Offer(Walk& label) {
    if (label.node == course_.goal() && Finish(label)) return;
    const bool rides = label.Count(Mode::kRiding) > 0;
    Rivals& rivals = RivalsOf(label);
    if (!rides && label.cost >= rivals.bar) return;
    const Cost promise = Promise(label);
    if (KeyOf(promise, label) >= ceiling_) return;
    // A ride has one way on, so it needs no queue, unless another lane has choices of its own.
    if (kMasks == 1 && rides) return riders_.push_back(Keep(label));
    if (!Narrow(label, kNoLabel)) return;
    if (label.is_open() && label.claimed == 0 && resources_.NoMoreThan(label.spent.front(), {}) &&
        resources_.NoMoreThan(label.spent.back(), {})) {
      rivals.bar = label.cost;
    }
    label.older_rival =
        std::exchange(label.is_open() ? rivals.open : rivals.others, labels_.size());
    queue_.Push(KeyOf(promise, label) | (kLastLabel - Keep(label)));
  }

  // Returns whether the walk, which is at the goal, ends there.
  bool Finish(const Walk& label) {
    if (!stop_at_goal_ || !HasPassedVias(label)) return false;
    Price price = 0;
    for (size_t i = 0; i < kLanes; ++i) {
      if (!label.lanes[i].CanLeave(IsAlong(i)) && !network().mid_band_drop()) return false;
      price += label.lanes[i].price_of_leaving();
    }
    if (const Cost key = KeyOf(label.cost + task_->model.CostOf(price, 0), label); key < ceiling_) {
      ceiling_ = key;
      best_ = Keep(label);
    }
    return true;
  }

  // The least that a whole walk which begins with `label` can cost.
  Cost Promise(const Walk& label) {
    Cost promise = label.cost;
    for (size_t i = 0; i < kLanes && promise < kNoCeiling; ++i) {
      if constexpr (kMasks == 2) {
        promise += guides_[i].From(label.node, course_.stops.size() - 1 - label.stops_passed,
                                   label.wavelengths[i], label.spent[i], resources_, steps_);
      } else {
        promise += floors_[i].From(
            label.node, label.stops_passed, label.lanes[i].mode == Mode::kNew,
            resources_.ConversionsAhead(label.spent[i], label.node, label.stops_passed));
      }
    }
    return promise;
  }

  static Cost KeyOf(Cost cost, const Walk& label) {
    return cost | static_cast<uint32_t>(label.wavelengths[0].Lowest()) << kLabelBits;
  }

  uint32_t Keep(const Walk& label) {
    steps_ += kStepsPerLabel;
    labels_.push_back(label);
    return labels_.size() - 1;
  }

  // Strikes from `label` what its rivals make needless. If it has an `index`, it has already met
  // the older ones. Returns whether anything remains.
  bool Narrow(Walk& label, uint32_t index) {
    const Rivals& rivals = RivalsOf(label);
    for (uint32_t i : {rivals.open, label.is_open() ? kNoLabel : rivals.others}) {
      for (; i != kNoLabel && (index == kNoLabel || i > index); i = labels_[i].older_rival) {
        ++steps_;
        const Walk& rival = labels_[i];
        if (!rival.Dominates(label, task_->model, resources_)) continue;
        if (!TookLastConverter(rival, label) && !label.Strike(rival)) return false;
      }
    }
    return true;
  }

  // A rival that has converted one lane cannot then convert the other, as `label` still could.
  bool TookLastConverter(const Walk& rival, const Walk& label) const {
    return kMasks == 2 && !rival.is_open() && rival.Count(Mode::kOpen) > label.Count(Mode::kOpen) &&
           task_->query.FreeConverters(task_->state, label.node) < 2;
  }

  Atlas& atlas_;
  const std::array<Guide<kWords>, 2>& guides_;
  const Task* task_ = nullptr;
  bool along_ = false;  // Whether a walk of one lane goes along its light.
  bool stop_at_goal_ = true;
  size_t node_count_ = 0;
  Course course_;
  Moves<kWords> moves_;
  Resources resources_;
  std::array<Floors, kLanes> floors_;

  std::vector<Walk> labels_;
  std::vector<Rivals> rivals_;
  MinHeap<Cost> queue_;
  std::vector<uint32_t> riders_;
  uint32_t best_ = kNoLabel;
  Cost ceiling_ = kNoCeiling;  // The key of `best_`, once there is one.
  int64_t steps_ = 0;
};

}  // namespace bandway
