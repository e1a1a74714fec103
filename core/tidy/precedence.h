// Which moves of a timeline must come before which. Any order that keeps to this is hitless.
#pragma once

#include <cstdint>
#include <vector>

#include "core/planning/dice.h"
#include "core/tidy/timeline.h"

namespace bandway::tidy {

struct PlannedMove {
  StayId old_stay;
  StayId new_stay;
  std::vector<uint32_t> waits_for;  // Earlier moves, by their positions. It may have repeats.
};

// In the order of their times.
std::vector<PlannedMove> MovesOf(const Timeline& timeline);

// Puts the moves in another order at random, evenly spaced before `end`. A move can be replanned
// only with what is free at its time, so this gives each new chances.
void Reshuffle(Timeline& timeline, Time end, planning::Dice& dice);

// The new stays of up to `most` moves, in the order that gains most soonest. A move comes together
// with those that it waits for, and they are judged by their mean gain.
std::vector<StayId> BestFirst(const Timeline& timeline, const Prices& objective, int most);

}  // namespace bandway::tidy
