#include "core/tidy/planner.h"

#include <algorithm>
#include <utility>

#include "core/tidy/precedence.h"
#include "core/tidy/reviser.h"
#include "core/tidy/schedule.h"

namespace bandway {
namespace tidy {
namespace {

// The moves of one round. Under mid_band_drop a move is now and then refused, and with it those of
// its round that wait for it, so rounds are short.
int64_t RoundSize(const Network& network, int64_t legs) {
  return std::clamp<int64_t>(network.mid_band_drop() ? legs / 32 : legs + legs / 5, 16,
                             Reviser::kMostMoves);
}

// Plans in rounds. Each revises a timeline of its own, whose moves are then made for good.
class Tidier {
 public:
  Tidier(State state, const TidyOptions& options)
      : state_(std::move(state)),
        options_(options),
        travellers_(TravellersOf(state_, options)),
        objective_(Prices::Objective(state_.network(), options.port_cost_ratio)),
        guesses_(Prices::Guesses(state_.network(), options.port_cost_ratio)),
        plan_{.before = state_.totals(), .after = state_.totals()},
        best_score_(objective_.Of(state_)) {}

  TidyPlan Plan() && {
    const int64_t legs = std::ranges::count(travellers_, true, &Traveller::may_move);
    if (legs == 0 || options_.max_moves <= 0) return std::move(plan_);
    const int64_t round_size = RoundSize(state_.network(), legs);
    Schedule schedule(options_, state_.network(), legs);
    planning::Dice dice(1);
    int64_t steps = 0;
    for (bool goes_on = true; goes_on && room() > 0;) {
      Reviser reviser(state_, travellers_, objective_, guesses_, dice);
      const Timeline& timeline = reviser.timeline();
      while (goes_on && timeline.moves() < round_size) {
        goes_on =
            schedule.Next(steps + reviser.steps(), std::ssize(plan_.moves) + timeline.moves());
        if (goes_on) reviser.Try(schedule.DrawCriterion());
      }
      steps += reviser.steps();
      for (const StayId id : BestFirst(timeline, objective_, room())) Make(timeline[id]);
    }
    plan_.moves.resize(best_length_);
    plan_.cost_after.resize(best_length_);
    return std::move(plan_);
  }

 private:
  int room() const { return options_.max_moves - static_cast<int>(plan_.moves.size()); }

  double CostOfPorts(const Totals& totals) const {
    return static_cast<double>(totals.oeo_ports()) +
           options_.port_cost_ratio * static_cast<double>(totals.ooo_ports);
  }

  // Adds the move to `stay` to the plan, unless it is refused.
  void Make(const Stay& stay) {
    const Leg& leg = travellers_[stay.leg].leg;
    Move move = {{leg[0].id, stay.way.forward}};
    if (leg.size() == 2) move.push_back({leg[1].id, stay.way.reverse});
    Transaction transaction(state_);
    if (!MakeMove(move, transaction).ok() || transaction.Commit().empty()) return;
    plan_.moves.push_back(std::move(move));
    plan_.cost_after.push_back(CostOfPorts(state_.totals()));

    const int64_t score = objective_.Of(state_) + kLeastToll * std::ssize(plan_.moves);
    if (score >= best_score_ || plan_.cost_after.back() > CostOfPorts(plan_.before)) return;
    best_score_ = score;
    best_length_ = plan_.moves.size();
    plan_.after = state_.totals();
  }

  State state_;
  const TidyOptions& options_;
  const Travellers travellers_;
  const Prices objective_;
  const std::vector<Prices> guesses_;
  TidyPlan plan_;
  // The plan ends where it has gained most, so never among moves that have yet to pay.
  int64_t best_score_;
  size_t best_length_ = 0;
};

}  // namespace
}  // namespace tidy

TidyPlan PlanMoves(State state, const TidyOptions& options) {
  return tidy::Tidier(std::move(state), options).Plan();
}

}  // namespace bandway
