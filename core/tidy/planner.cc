#include "core/tidy/planner.h"

#include <algorithm>
#include <utility>

#include "core/tidy/precedence.h"
#include "core/tidy/reviser.h"
#include "core/tidy/schedule.h"

namespace bandway {
namespace tidy {
namespace {

constexpr int64_t kFewestGleanings = 100;
constexpr int64_t kGleaningsPerLeg = 3;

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
    Anneal(legs, round_size);
    Glean(legs, round_size);
    return std::move(plan_);
  }

 private:
  int room() const { return options_.max_moves - static_cast<int>(plan_.moves.size()); }
  bool IsStopped() const { return options_.stop != nullptr && *options_.stop; }

  void Anneal(int64_t legs, int64_t round_size) {
    Schedule schedule(options_, state_.network(), legs);
    for (bool goes_on = true; goes_on && room() > 0;) {
      Reviser reviser(state_, travellers_, objective_, guesses_, dice_);
      const Timeline& timeline = reviser.timeline();
      while (goes_on && timeline.moves() < round_size) {
        goes_on =
            schedule.Next(steps_ + reviser.steps(), std::ssize(plan_.moves) + timeline.moves());
        if (goes_on) reviser.Try(schedule.DrawCriterion());
      }
      EndRound(reviser);
    }
    DropUnpaid();
  }

  // Annealing goes by guesses, which overlook small gains. While there is room for more moves,
  // these are looked for at the true prices.
  void Glean(int64_t legs, int64_t round_size) {
    if (room() == 0 || steps_ >= options_.effort || IsStopped()) return;
    const std::vector<Prices> true_prices = {objective_};
    Reviser reviser(state_, travellers_, objective_, true_prices, dice_);
    for (int64_t trials = kFewestGleanings + kGleaningsPerLeg * legs; trials > 0; --trials) {
      if (reviser.timeline().moves() >= std::min<int64_t>(room(), round_size) ||
          steps_ + reviser.steps() >= options_.effort || IsStopped()) {
        break;
      }
      reviser.Try({.toll = kLeastToll, .slack = 0, .optical_percent = 100});
    }
    EndRound(reviser);
    DropUnpaid();
  }

  void EndRound(const Reviser& reviser) {
    steps_ += reviser.steps();
    const Timeline& timeline = reviser.timeline();
    for (const StayId id : BestFirst(timeline, objective_, room())) Make(timeline[id]);
  }

  void DropUnpaid() {
    for (; !unpaid_.empty(); unpaid_.pop_back()) {
      state_.Revert(unpaid_.back(), IdSource(state_.ids()));
      plan_.moves.pop_back();
      plan_.cost_after.pop_back();
    }
  }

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
    if (!MakeMove(move, transaction).ok() || transaction.change().empty()) return;
    unpaid_.push_back(transaction.Commit());
    plan_.moves.push_back(std::move(move));
    plan_.cost_after.push_back(CostOfPorts(state_.totals()));

    const int64_t score = objective_.Of(state_) + kLeastToll * std::ssize(plan_.moves);
    if (score >= best_score_ || plan_.cost_after.back() > CostOfPorts(plan_.before)) return;
    best_score_ = score;
    unpaid_.clear();
    plan_.after = state_.totals();
  }

  State state_;
  const TidyOptions& options_;
  const Travellers travellers_;
  const Prices objective_;
  const std::vector<Prices> guesses_;
  planning::Dice dice_{1};
  int64_t steps_ = 0;
  TidyPlan plan_;
  // The plan ends where it has gained most, so never among moves that have yet to pay.
  int64_t best_score_;
  std::vector<Change> unpaid_;  // What the moves since then did.
};

}  // namespace
}  // namespace tidy

TidyPlan PlanMoves(State state, const TidyOptions& options) {
  return tidy::Tidier(std::move(state), options).Plan();
}

}  // namespace bandway
