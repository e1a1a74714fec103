// Plans for random states. The checkers judge each move, with its old route still lit and after.
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>

#include "core/check/rules.h"
#include "core/check/terms.h"
#include "core/provision/fitting.h"
#include "core/tidy/planner.h"
#include "core/tidy/precedence.h"
#include "core/tidy/reviser.h"
#include "tests/core/tidy/aged.h"

namespace bandway::test {
namespace {

constexpr int kSeeds = 100;
constexpr int64_t kSmallEffort = 2'000'000;

double LengthOrHops(const Network& network, const Route& route) {
  return static_cast<double>(network.has_lengths() ? *network.Length(route.arcs) : route.hops());
}

void ExpectLegalBesideOldRoutes(State state, const Move& move) {
  for (const auto& [id, route] : move) {
    if (route == state.lightpaths().Find(id)->route.WithoutPaths()) continue;
    const absl::StatusOr<Route> fitted = Fit(state, route);
    ASSERT_EQ(fitted.status(), absl::OkStatus());
    state.Place(*fitted);
  }
  EXPECT_EQ(CheckRules(state.ToSnapshot()), absl::OkStatus());
}

void MakeAndCheck(const Move& move, State& state) {
  ExpectLegalBesideOldRoutes(state, move);
  Transaction transaction(state);
  ASSERT_EQ(MakeMove(move, transaction), absl::OkStatus());
  transaction.Commit();
  const Snapshot snapshot = state.ToSnapshot();
  EXPECT_EQ(CheckRules(snapshot), absl::OkStatus());
  EXPECT_EQ(CheckTerms(snapshot), absl::OkStatus());
}

void CountKindOf(const Lightpath& moved, const Network& network, Coverage& coverage) {
  const Membership& membership = moved.membership;
  coverage["symmetric"] += membership.symmetric;
  coverage["duplex"] += membership.direction != Direction::kOneWay && !membership.symmetric;
  coverage["protected"] += membership.protection != Protection::kNone;
  coverage["via"] += !moved.constraints->via_nodes.empty();
  coverage["diverse"] += !moved.constraints->diverse_from.empty();
  coverage["mid_band_drop"] += network.mid_band_drop();
  coverage["reach"] += network.reach().has_value();
  coverage["a mode"] += moved.mode != kDefaultMode;
  coverage["bands of 1"] += network.band_size() == 1;
  coverage["no lengths"] += !network.has_lengths();
}

void ExpectSound(const State& start, const TidyOptions& options, Coverage& coverage) {
  const Network& network = start.network();
  const auto cost = [&](const Totals& totals) {
    return static_cast<double>(totals.oeo_ports()) +
           options.port_cost_ratio * static_cast<double>(totals.ooo_ports);
  };
  const TidyPlan plan = PlanMoves(start, options);
  EXPECT_LE(std::ssize(plan.moves), options.max_moves);
  ASSERT_EQ(plan.cost_after.size(), plan.moves.size());
  State state = start;
  for (size_t i = 0; i < plan.moves.size() && !testing::Test::HasFailure(); ++i) {
    for (const auto& [id, route] : plan.moves[i]) {
      const Lightpath& first = *start.lightpaths().Find(id);
      EXPECT_FALSE(first.pinned);
      EXPECT_EQ(first.state, LinkState::kUp);
      EXPECT_LE(LengthOrHops(network, route),
                (1 + options.max_stretch) * LengthOrHops(network, first.route));
      CountKindOf(first, network, coverage);
    }
    MakeAndCheck(plan.moves[i], state);
    EXPECT_EQ(plan.cost_after[i], cost(state.totals()));
  }
  EXPECT_EQ(plan.before, start.totals());
  EXPECT_EQ(plan.after, state.totals());
  EXPECT_LE(cost(plan.after), cost(plan.before));
}

TEST(TidyProperty, EveryMoveIsHitlessAndKeepsAllTerms) {
  Coverage coverage;
  for (int seed = 0; seed < kSeeds && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const State state = Aged(dice);
    ExpectSound(state,
                {.max_moves = dice.OneIn(4) ? dice.Between(1, 5) : 60,
                 .max_stretch = dice.Any<double>({0, 0.2, 0.5, 5}),
                 .effort = kSmallEffort,
                 .port_cost_ratio = dice.Any<double>({0, 0.2, 0.2, 1, 1000})},
                coverage);
  }
  for (const auto& [kind, count] : coverage) EXPECT_GT(count, 0) << kind;
}

// The planner drops what MakeMove() refuses, which would hide a timeline that is wrong.
void ExpectExactTimeline(const State& start, uint64_t seed) {
  const Network& network = start.network();
  const tidy::Travellers travellers = tidy::TravellersOf(start, {.max_stretch = 1});
  if (std::ranges::none_of(travellers, &tidy::Traveller::may_move)) return;
  const tidy::Prices objective = tidy::Prices::Objective(network, 0.2);
  const std::vector<tidy::Prices> guesses = tidy::Prices::Guesses(network, 0.2);
  planning::Dice dice(seed);
  tidy::Reviser reviser(start, travellers, objective, guesses, dice);
  const tidy::Timeline& timeline = reviser.timeline();
  const int64_t offset = objective.Of(start) - timeline.cost(100);
  for (int trial = 0; trial < 450; ++trial) reviser.Try({.toll = 5, .slack = 2 * tidy::kPortPrice});

  State state = start;
  for (const tidy::StayId id : tidy::BestFirst(timeline, objective, timeline.moves())) {
    const Leg& leg = travellers[timeline[id].leg].leg;
    Move move = {{leg[0].id, timeline[id].way.forward}};
    if (leg.size() == 2) move.push_back({leg[1].id, timeline[id].way.reverse});
    Transaction transaction(state);
    ASSERT_EQ(MakeMove(move, transaction), absl::OkStatus());
    transaction.Commit();
  }
  EXPECT_EQ(objective.Of(state), timeline.cost(100) + offset);
}

TEST(TidyProperty, TheTimelineIsExactWithoutMidBandDrop) {
  for (int seed = kSeeds; seed < 2 * kSeeds && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const State state = Aged(dice);
    if (!state.network().mid_band_drop()) ExpectExactTimeline(state, seed);
  }
}

TEST(TidyProperty, ThePlanDoesNotDependOnHistory) {
  size_t moves = 0;
  for (int seed = 0; seed < kSeeds / 4; ++seed) {
    Dice dice(seed);
    const State state = Aged(dice);
    Snapshot backwards = state.ToSnapshot();
    std::ranges::reverse(backwards.lightpaths);
    std::ranges::reverse(backwards.waveband_paths);
    const TidyPlan plan = PlanMoves(state, {.effort = kSmallEffort});
    EXPECT_TRUE(plan.moves == PlanMoves(State(backwards), {.effort = kSmallEffort}).moves) << seed;
    moves += plan.moves.size();
  }
  EXPECT_GT(moves, 0);
}

}  // namespace
}  // namespace bandway::test
