#include "core/tidy/reviser.h"

#include <algorithm>
#include <utility>

#include "core/tidy/knobs.h"
#include "core/tidy/precedence.h"
#include "core/tidy/usher.h"

namespace bandway::tidy {
inline double kind_gain[8], kind_steps[8];
namespace {
KNOB(RETIME, 400);
KNOB(AMEND, 80);
KNOB(RECENT, 0);
KNOB(ROT, 50);
KNOB(SLAM, 130);
KNOB(AHEAD, 70);
KNOB(CEIL, 1e9);

// A reshuffle spreads the moves up to here. New ones come after, this far apart.
constexpr Time kEndOfShuffled = 20'000;
constexpr int kPause = 100;
constexpr int kLastStart = kForever - 2 * kPause * (kLargestParty + 1);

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

void Reviser::Try(int toll, int slack) {
  if (--until_reshuffle_ < 0 || latest_ > kLastStart) {
    Reshuffle(timeline_, kEndOfShuffled, dice_);
    latest_ = kEndOfShuffled;
    until_reshuffle_ = RETIME;
  }
  const auto score = [&] { return timeline_.cost() + int64_t{toll} * timeline_.moves(); };
  const int64_t limit = score() + slack;
  const int bands = timeline_.network().bands();
  const Router::Wish wish = {.prices = &dice_.Pick(guesses_),
                             .first_band = dice_.Below(100) < ROT ? static_cast<int>(dice_.Below(bands)) : 0,
                             .lead = static_cast<Router::Wish::Lead>(dice_.Below(3))};

  timeline_.Refresh();
  lifted_.clear();
  const int64_t s0 = steps();
  const int recent = RECENT ? latest_ * (1 - RECENT * dice_.Below(100) / 100) : 0;
  std::vector<int64_t> ahead;
  int64_t all_ahead = 0;
  for (const LegId leg : parties_.Choose(dice_)) {
    const bool replan = timeline_.last_stay(leg).from > std::max(recent, 0) && dice_.Below(100) < AMEND;
    int64_t own = 0;
    const Way& way = timeline_.last_stay(leg).way;
    for (const Route* r : {&way.forward, &way.reverse}) for (ArcId a : r->arcs) own += timeline_.objective().hop[timeline_.taken(a) - 1];
    ahead.push_back(own * AHEAD / 100);
    all_ahead += ahead.back();
    Lift(leg, replan, static_cast<Time>(latest_ + kPause * (1 + lifted_.size())));
  }
  for (const Lifted& lifted : lifted_) {
    all_ahead -= ahead[&lifted - lifted_.data()];
    Router::Wish w = wish;
    w.ceiling = std::min<double>(w.ceiling, (limit - score() - all_ahead) * CEIL + 300);
    if (!Settle(lifted.leg, w, toll) || score() + all_ahead > limit) {
      kind_steps[parties_.kind] += steps() - s0;
      return Undo();
    }
  }
  kind_steps[parties_.kind] += steps() - s0;
  kind_gain[parties_.kind] += limit - slack - score();
  for (const Lifted& lifted : lifted_) latest_ = std::max(latest_, timeline_.last_stay(lifted.leg).from);
}

void Reviser::Lift(LegId leg, bool replan, Time time) {
  std::optional<Stay> dropped;
  if (replan) dropped = timeline_.Pop(leg);
  const std::span<const StayId> stays = timeline_.itinerary(leg);
  lifted_.push_back({leg, stays.size(), timeline_[stays.back()].until, std::move(dropped)});
  if (!replan) timeline_.SetUntil(stays.back(), time);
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
  timeline_.Refresh();
  if (may_stay) wish.ceiling = std::min<int>(wish.ceiling, timeline_.PriceOf(old, *wish.prices) - toll * SLAM / 100);

  std::optional<Stay> stay = wish.ceiling > 0 ? router_.Find(leg, wish) : std::nullopt;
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
