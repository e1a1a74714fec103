#include "core/tidy/reviser.h"

#include <algorithm>
#include <utility>

#include "core/tidy/precedence.h"
#include "core/tidy/usher.h"

namespace bandway::tidy {
namespace {

constexpr int kTrialsPerReshuffle = 400;
// A reshuffle spreads the moves up to here. New ones come after, this far apart.
constexpr Time kEndOfShuffled = 20'000;
constexpr int kPause = 100;
constexpr int kLastStart = kForever - 2 * kPause * (kLargestParty + 1);

// Where moves are dear, a leg's last move is nearly always replanned. But that must make do with
// what was free at its time, so where they are cheap another move does better.
int PercentReplanned(int toll) { return 30 + 60 * std::min(toll, kPortPrice) / kPortPrice; }

}  // namespace

Reviser::Reviser(const State& state, const Travellers& travellers, const Prices& objective,
                 const std::vector<Prices>& guesses, planning::Dice& dice)
    : guesses_(guesses),
      dice_(dice),
      timeline_(state.network(), travellers.size(), objective),
      router_(state, travellers, timeline_),
      parties_(travellers, timeline_) {
  Usher usher(timeline_);
  for (const LegId leg : IndexRange<LegId>{travellers.size()}) {
    timeline_.Push(usher.AsLit(leg, travellers[leg].leg, state));
  }
}

void Reviser::Try(const Criterion& criterion) {
  if (--until_reshuffle_ < 0 || latest_ > kLastStart) {
    Reshuffle(timeline_, kEndOfShuffled, dice_);
    latest_ = kEndOfShuffled;
    until_reshuffle_ = kTrialsPerReshuffle;
  }
  const auto score = [&] {
    return timeline_.cost(criterion.optical_percent) + int64_t{criterion.toll} * timeline_.moves();
  };
  // What the score may be with those settled so far.
  int64_t limit = score() + criterion.slack;
  lifted_.clear();
  for (const LegId leg : parties_.Choose(dice_)) {
    const bool has_moved = timeline_.itinerary(leg).size() > 1;
    Lift(leg, has_moved && std::cmp_less(dice_.Below(100), PercentReplanned(criterion.toll)));
    limit -= lifted_.back().floor;
  }

  // Low bands first packs them best, but would always repeat the same mistakes.
  const int bands = dice_.OneIn(2) ? 1 : timeline_.network().bands();
  Router::Wish wish = {.prices = &dice_.Pick(guesses_),
                       .first_band = static_cast<int>(dice_.Below(bands)),
                       .lead = static_cast<Router::Wish::Lead>(dice_.Below(3))};
  for (const Lifted& lifted : lifted_) {
    limit += lifted.floor;
    // A guess charges more than the objective does, but seldom by this much.
    const int64_t ceiling = 2 * (limit - score()) + 2 * lifted.floor + 2 * kPortPrice;
    wish.ceiling = static_cast<int>(std::min<int64_t>(ceiling, BandSearch::kFar));
    if (!Settle(lifted.leg, wish, criterion.toll) || score() > limit) return Undo();
  }
  for (const Lifted& lifted : lifted_) {
    latest_ = std::max(latest_, timeline_.last_stay(lifted.leg).from);
  }
}

void Reviser::Lift(LegId leg, bool replan) {
  const int floor = 2 * timeline_.PriceOfHops(timeline_.last_stay(leg)) / 3;
  std::optional<Stay> dropped;
  if (replan) dropped = timeline_.Pop(leg);
  const std::span<const StayId> stays = timeline_.itinerary(leg);
  lifted_.push_back({leg, stays.size(), timeline_[stays.back()].until, std::move(dropped), floor});
  if (replan) return;
  timeline_.SetUntil(stays.back(), static_cast<Time>(latest_ + kPause * lifted_.size()));
}

bool Reviser::Settle(LegId leg, Router::Wish wish, int toll) {
  const StayId old_id = timeline_.itinerary(leg).back();
  const Stay& old = timeline_[old_id];
  Time deadline = kForever;  // When another stay takes something that it holds.
  timeline_.ForEachClash(old, [&](StayId other) {
    if (timeline_[other].from > old.from) deadline = std::min(deadline, timeline_[other].from);
  });
  const bool may_stay = deadline == kForever;
  wish.time = static_cast<Time>(deadline - 1);
  timeline_.SetUntil(old_id, wish.time);
  if (may_stay) {  // A move must then save its toll, which at a guess's prices is a third more.
    wish.ceiling = std::min(wish.ceiling, timeline_.PriceOf(old, *wish.prices) - 4 * toll / 3);
  }

  std::optional<Stay> stay;
  if (wish.ceiling > 0) {
    timeline_.Refresh();
    stay = router_.Find(leg, wish);
  }
  Time ready = old.from;  // When all that it needs has been given up.
  if (stay) {
    timeline_.ForEachClash(*stay, [&](StayId id) { ready = std::max(ready, timeline_[id].until); });
  }
  if (!stay || ready >= wish.time) {
    if (may_stay) timeline_.SetUntil(old_id, kForever);
    return may_stay;
  }
  const int last = std::min<int>(wish.time, std::max<int>(ready + kPause / 4, latest_));
  stay->from = static_cast<Time>(ready + 1 + dice_.Below(last - ready));
  timeline_.SetUntil(old_id, stay->from);
  timeline_.Push(*std::move(stay));
  return true;
}

// All leave the end state before any returns, since it cannot hold stays that clash.
void Reviser::Undo() {
  for (const Lifted& lifted : lifted_) {
    if (timeline_.itinerary(lifted.leg).size() > lifted.stays) timeline_.Pop(lifted.leg);
    if (lifted.dropped) timeline_.SetUntil(timeline_.itinerary(lifted.leg).back(), lifted.until);
  }
  for (Lifted& lifted : lifted_) {
    timeline_.SetUntil(timeline_.itinerary(lifted.leg).back(), lifted.until);
    if (lifted.dropped) timeline_.Push(*std::move(lifted.dropped));
  }
}

}  // namespace bandway::tidy
