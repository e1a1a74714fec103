#include <gtest/gtest.h>

#include <atomic>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/provision/fitting.h"
#include "core/readers/load_network.h"
#include "core/simulation/experiment.h"
#include "core/tidy/planner.h"
#include "tests/support/networks.h"

namespace bandway::test {
namespace {

// Lights segments such as {"A B C", 0}: the nodes that each passes, and its wavelength.
LightpathId Light(State& state, const std::vector<std::pair<std::string, int>>& segments,
                  bool pinned = false) {
  const Network& network = state.network();
  Route route;
  for (const auto& [names, wavelength] : segments) {
    const std::vector<std::string> nodes = absl::StrSplit(names, ' ');
    for (size_t i = 1; i < nodes.size(); ++i) {
      const auto hops = network.hops_from(*network.FindNode(nodes[i - 1]));
      route.arcs.push_back(std::ranges::find(hops, *network.FindNode(nodes[i]), &Hop::head)->arc);
    }
    route.segments.push_back(
        {.wavelength = wavelength, .hops = static_cast<int>(nodes.size()) - 1});
  }
  return state.Place({.route = Fit(state, route).value(), .pinned = pinned});
}

void Follow(const TidyPlan& plan, State& state) {
  for (const Move& move : plan.moves) {
    Transaction transaction(state);
    ASSERT_EQ(MakeMove(move, transaction), absl::OkStatus());
    transaction.Commit();
  }
}

State SmallChurnedEurope() {
  const simulation::Experiment churn = {
      {{.requests = 3000, .erlangs = 150}},
      {{.network = LoadNetwork("europe85", {.wavelengths = 16}).value().network}}};
  return State(
      *simulation::Simulate({&churn, 1}, {.keep_final_state = true})[0].results[0].final_state);
}

TEST(Tidy, LeavesAloneWhatIsEmptyTidyOrPinned) {
  State state(Build(SpecOf("A-B B-C", 4, 2)));
  EXPECT_TRUE(PlanMoves(state).moves.empty());
  Light(state, {{"C B A", 0}});
  Light(state, {{"A B", 0}, {"B C", 2}}, /*pinned=*/true);
  EXPECT_TRUE(PlanMoves(state).moves.empty());
}

TEST(Tidy, TheMostValuableMoveComesFirst) {
  State state(Build(SpecOf("A-B B-C C-D", 4, 1)));
  const LightpathId once = Light(state, {{"A B", 0}, {"B C", 1}});
  const LightpathId twice = Light(state, {{"D C", 0}, {"C B", 1}, {"B A", 0}});
  const TidyPlan plan = PlanMoves(state);
  ASSERT_EQ(plan.moves.size(), 2);
  EXPECT_EQ(plan.moves[0][0].id, twice);
  EXPECT_EQ(plan.moves[1][0].id, once);
  EXPECT_EQ(plan.after.conversions, 0);
  EXPECT_EQ(PlanMoves(state, {.max_moves = 1}).moves.at(0)[0].id, twice);
  EXPECT_TRUE(PlanMoves(state, {.max_moves = 0}).moves.empty());
}

TEST(Tidy, MovesThatOnlyPayTogetherComeTogetherOrNotAtAll) {
  // Wavelength 2 is the only one that could be free from A to C, and a lightpath is in the way.
  State state(Build(SpecOf("A-B B-C B-D", 3, 1)));
  Light(state, {{"A B", 0}, {"B C", 1}});
  Light(state, {{"B C", 0}}, /*pinned=*/true);
  const LightpathId in_the_way = Light(state, {{"A B", 2}});
  EXPECT_TRUE(PlanMoves(state, {.max_moves = 1}).moves.empty());
  const TidyPlan plan = PlanMoves(state, {.max_moves = 2});
  ASSERT_EQ(plan.moves.size(), 2);
  EXPECT_EQ(plan.moves[0][0].id, in_the_way);
  EXPECT_EQ(plan.after.conversions, 0);
}

TEST(Tidy, MergesTwoHalfEmptyBandsThoughThatSavesOnlyOpticalPorts) {
  State state(Build(SpecOf("A-B B-C C-D", 8, 2)));
  Light(state, {{"A B C D", 1}});
  Light(state, {{"A B C D", 3}});
  const TidyPlan plan = PlanMoves(state);
  EXPECT_EQ(plan.moves.size(), 1);
  EXPECT_EQ(plan.after.waveband_paths, 1);
}

TEST(Tidy, ShortensADetour) {
  State state(Build(SpecOf("A-B B-C C-D A-D", 2, 1)));
  Light(state, {{"A B C D", 0}});
  EXPECT_EQ(PlanMoves(state).after.hops, 1);
}

// One wavelength, so that the conversion can go only by another way.
State WithWayRound(int present_km, int other_km) {
  State state(Build(SpecOf(
      absl::StrCat("A-B:", present_km - 1, " B-C:1 A-D:", other_km - 1, " D-C:1 A-E:50 E-C:50"), 1,
      1)));
  Light(state, {{"A B", 0}, {"B C", 0}});
  Light(state, {{"A E C", 0}}, /*pinned=*/true);
  return state;
}

TEST(Tidy, StretchesNoRouteBeyondItsShare) {
  EXPECT_EQ(PlanMoves(WithWayRound(100, 150), {.max_stretch = 0.5}).moves.size(), 1);
  EXPECT_EQ(PlanMoves(WithWayRound(100, 151), {.max_stretch = 0.5}).moves.size(), 0);
}

TEST(Tidy, RepeatedPlansCannotCreepAwayFromTheShortestRoute) {
  EXPECT_EQ(PlanMoves(WithWayRound(150, 200), {.max_stretch = 0.5}).moves.size(), 1);
  EXPECT_EQ(PlanMoves(WithWayRound(150, 201), {.max_stretch = 0.5}).moves.size(), 0);
  EXPECT_EQ(PlanMoves(WithWayRound(300, 300), {.max_stretch = 0}).moves.size(), 1);
}

TEST(Tidy, StopsWhenToldOrOutOfEffort) {
  const State state = SmallChurnedEurope();
  const std::atomic<bool> stop = true;
  EXPECT_TRUE(PlanMoves(state, {.stop = &stop}).moves.empty());
  EXPECT_TRUE(PlanMoves(state, {.effort = 0}).moves.empty());
}

TEST(Tidy, SavesMuchOfWhatChurnHasCostAndMostOfItEarly) {
  State state = SmallChurnedEurope();
  const TidyPlan plan = PlanMoves(state, {.max_moves = 300, .effort = 30'000'000});
  const double before = static_cast<double>(plan.before.oeo_ports()) +
                        0.2 * static_cast<double>(plan.before.ooo_ports);
  ASSERT_FALSE(plan.moves.empty());
  const double saved = before - plan.cost_after.back();
  EXPECT_GT(saved, 0.3 * before);
  EXPECT_GT(before - plan.cost_after[plan.moves.size() / 2], 0.6 * saved);
  Follow(plan, state);
  EXPECT_EQ(state.totals(), plan.after);
}

}  // namespace
}  // namespace bandway::test
