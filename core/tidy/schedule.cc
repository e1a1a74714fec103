#include "core/tidy/schedule.h"

#include <algorithm>

#include "core/tidy/knobs.h"

namespace bandway::tidy {
namespace {
KNOB(PERMOVE, 50);
KNOB(PERLEG, 4);
KNOB(MOSTPERLEG, 80);
KNOB(TEMP, 60);
KNOB(TEND, 5);
KNOB(KP, 10);
KNOB(KI, 60);
KNOB(FILL, .9);
KNOB(OVER, 1.03);
KNOB(SHAPE, 0);
KNOB(L0, 300);
constexpr double kHighestToll = 50 * kPortPrice;
constexpr int64_t kMostMovesPerLeg = 4;
constexpr double kSpareMoves = 8;
constexpr double kFewestTrials = 200;

// About e to the power of `x` near 0, in arithmetic that every machine does alike.
double Growth(double x) { return x > 0 ? 1 + x : 1 / (1 - x); }

}  // namespace

Schedule::Schedule(const TidyOptions& options, int64_t legs, int least_toll)
    : options_(options),
      least_toll_(least_toll),
      goal_(OVER * std::min<int64_t>(options.max_moves, kMostMovesPerLeg * legs) + kSpareMoves),
      trials_(kFewestTrials + std::min(PERMOVE * goal_ + PERLEG * legs, MOSTPERLEG * legs)),
      level_(L0) {}

bool Schedule::Next(int64_t steps, int64_t moves) {
  if (options_.stop != nullptr && options_.stop->load(std::memory_order_relaxed)) return false;
  if (steps >= options_.effort || static_cast<double>(trial_) >= trials_) return false;
  const double progress = std::max(static_cast<double>(++trial_) / trials_,
                                   static_cast<double>(steps) / static_cast<double>(options_.effort));
  const double f = std::min(progress / FILL, 1.0);
  const double lead = static_cast<double>(moves) / goal_ - f * (1 - SHAPE + SHAPE * f);
  level_ = std::clamp(level_ * Growth(KI * lead * (progress - progress_)), least_toll_, kHighestToll);
  toll_ = static_cast<int>(std::clamp(level_ * Growth(KP * lead), least_toll_, kHighestToll));
  progress_ = progress;
  return true;
}

int Schedule::DrawSlack() {
  return static_cast<int>((TEND + (TEMP - TEND) * (1 - progress_)) * random_.Exponential());
}

}  // namespace bandway::tidy
