#include "core/tidy/schedule.h"

#include <algorithm>

namespace bandway::tidy {
namespace {

// It plans a few more moves than are allowed, so that the weakest can be left out.
constexpr double kOverplanning = 1.08;
constexpr double kSpareMoves = 8;
constexpr int64_t kMostMovesPerLeg = 4;
constexpr double kShareSpentAddingMoves = 0.9;

constexpr double kTrialsPerMove = 60;
constexpr double kFewestTrialsPerLeg = 4;
constexpr double kMostTrialsPerLeg = 75;
constexpr double kFewestTrials = 200;

// How sharply the toll answers a lead in moves: at once, and for as long as the lead lasts.
constexpr double kProportionalGain = 10;
constexpr double kIntegralGain = 150;
constexpr double kHighestToll = 50 * kPortPrice;

// The mean slack of a trial at the start and at the end.
constexpr double kFirstSlack = 0.8 * kPortPrice;
constexpr double kLastSlack = 0.05 * kPortPrice;

// Later moves fill the bands that earlier ones set up, so those are charged only in part.
constexpr double kFirstOpticalPercent = 40;
constexpr double kLastOpticalPercent = 75;

// Multiplies `toll` by about e to the power of `x`, in arithmetic that every machine does alike.
double Steered(double toll, double x) {
  return std::clamp<double>(x > 0 ? toll * (1 + x) : toll / (1 - x), kLeastToll, kHighestToll);
}

double TrialsFor(double moves, double legs) {
  return kFewestTrials +
         std::min(kTrialsPerMove * moves + kFewestTrialsPerLeg * legs, kMostTrialsPerLeg * legs);
}

}  // namespace

Schedule::Schedule(const TidyOptions& options, const Network& network, int64_t legs)
    : options_(options),
      shares_bands_(network.band_size() > 1),
      goal_(kOverplanning *
                static_cast<double>(std::min<int64_t>(options.max_moves, kMostMovesPerLeg * legs)) +
            kSpareMoves),
      trials_(TrialsFor(goal_, static_cast<double>(legs))) {}

bool Schedule::Next(int64_t steps, int64_t moves) {
  if (options_.stop != nullptr && options_.stop->load(std::memory_order_relaxed)) return false;
  if (steps >= options_.effort || static_cast<double>(++trial_) > trials_) return false;
  const double progress =
      std::max(static_cast<double>(trial_) / trials_,
               static_cast<double>(steps) / static_cast<double>(options_.effort));
  const double lead =
      static_cast<double>(moves) / goal_ - std::min(progress / kShareSpentAddingMoves, 1.0);
  level_ = Steered(level_, kIntegralGain * lead * (progress - progress_));
  toll_ = static_cast<int>(Steered(level_, kProportionalGain * lead));
  progress_ = progress;
  return true;
}

Criterion Schedule::DrawCriterion() {
  const double slack = kFirstSlack + (kLastSlack - kFirstSlack) * progress_;
  const double percent =
      kFirstOpticalPercent + (kLastOpticalPercent - kFirstOpticalPercent) * progress_ * progress_;
  return {.toll = toll_,
          .slack = static_cast<int>(slack * random_.Exponential()),
          .optical_percent = shares_bands_ ? static_cast<int>(percent) : 100};
}

}  // namespace bandway::tidy
