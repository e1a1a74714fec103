#include <gtest/gtest.h>

#include <algorithm>

#include "core/check/rules.h"
#include "core/check/terms.h"
#include "core/planning/lower_bound.h"
#include "core/planning/placing.h"
#include "core/planning/planner.h"
#include "core/provision/provisioner.h"
#include "core/readers/load_network.h"
#include "core/simulation/minhop.h"
#include "core/state/usage.h"
#include "tests/support/awkward_networks.h"
#include "tests/support/every_route.h"
#include "tests/support/lab.h"

namespace bandway::planning {
namespace {

// Requests such as {"AD", "BD"}, among nodes that are numbered in the order of the alphabet.
Problem Between(const NetworkSpec& spec, const std::vector<std::string>& requests) {
  Problem problem = {{test::Build(spec)}};
  for (const std::string& ends : requests) {
    problem.requests.push_back({{NodeId(ends[0] - 'A'), NodeId(ends[1] - 'A')}});
  }
  return problem;
}

Problem OnEurope(int64_t requests, const NetworkOverrides& overrides = {}) {
  Problem problem = {{LoadNetwork("europe85", overrides).value().network}};
  const Traffic traffic = {.requests = requests};
  RequestStream stream(traffic, problem.lit.network->node_count());
  while (const auto arrival = stream.Next()) problem.requests.push_back({arrival->pair});
  return problem;
}

// The normalized cost of `plan`, and by how many requests it blocks more than `minhop`.
[[maybe_unused]] std::pair<double, int64_t> AgainstMinHop(const Problem& problem,
                                                          const Plan& plan) {
  simulation::MinHop minhop(problem.lit);
  for (const CircuitRequest& request : problem.requests) minhop.Place(request.pair);
  return {problem.PortCost(plan.totals) / static_cast<double>(minhop.totals().oeo_ports()),
          minhop.totals().lightpaths - plan.totals.lightpaths};
}

TEST(Planner, PlacesWhatTheWorkedExampleBlocks) {
  const Problem problem =
      Between(test::SpecOf("A-B B-C C-D", 4, 2), {"AD", "BD", "AC", "AD", "AB"});
  const Plan plan = MakePlan(problem, {.moves = 2000});
  EXPECT_GT(plan.first_objective, problem.unplaced_price);
  EXPECT_TRUE(plan.unplaced.empty());
}

TEST(Planner, StopsOnceItMeetsTheLowerBound) {
  const Plan plan =
      MakePlan(Between(test::SpecOf("A-B B-C C-D", 4, 2), {"BD", "AD"}), {.seconds = 600});
  EXPECT_EQ(plan.ending, Ending::kOptimal);
  EXPECT_DOUBLE_EQ(plan.objective, 0.8);
}

TEST(Planner, LeavesOutTheLongRequestForTwoShortOnes) {
  const Plan plan =
      MakePlan(Between(test::SpecOf("A-B B-C", 1, 1), {"AC", "AB", "BC"}), {.moves = 500});
  EXPECT_EQ(plan.unplaced, std::vector{RequestId(0)});
}

TEST(Planner, LeavesOutTwoShortRequestsForALongOneOfHigherPriority) {
  Problem problem = Between(test::SpecOf("A-B B-C", 1, 1), {"AB", "BC", "AC"});
  problem.requests.back().terms = Shared<CircuitTerms>({.priority = 1});
  const Plan plan = MakePlan(problem, {.moves = 500});
  EXPECT_EQ(plan.unplaced, (std::vector{RequestId(0), RequestId(1)}));
  EXPECT_DOUBLE_EQ(plan.objective, 2 * problem.unplaced_price + 0.4);
}

TEST(Planner, AnnealsCircuitsAlikeOnAnyNumberOfThreads) {
  Problem problem = OnEurope(40, {.wavelengths = 16});
  for (size_t i = 0; i < problem.requests.size(); ++i) {
    const Protection protection = i % 3 == 0 ? Protection::kLink : Protection::kNone;
    problem.requests[RequestId(i)].terms = Shared<CircuitTerms>(
        {{.bidirectional = true, .symmetric = i % 2 == 0, .protection = protection}});
  }
  const Plan alone = MakePlan(problem, {.moves = 200});
  EXPECT_LT(alone.objective, 0.97 * alone.first_objective);
  EXPECT_EQ(MakePlan(problem, {.moves = 200, .threads = 3}).snapshot.lightpaths,
            alone.snapshot.lightpaths);
}

TEST(Planner, GivesTheSamePlanOnAnyNumberOfThreads) {
  const Problem problem = OnEurope(200, {.wavelengths = 12, .converters = 2});
  const Plan alone = MakePlan(problem, {.moves = 600});
  EXPECT_LT(alone.objective, 0.97 * alone.first_objective);
  const Plan shared = MakePlan(problem, {.moves = 600, .threads = 5});
  EXPECT_EQ(shared.snapshot.lightpaths, alone.snapshot.lightpaths);
  EXPECT_EQ(shared.snapshot.waveband_paths, alone.snapshot.waveband_paths);
  EXPECT_NE(MakePlan(problem, {.moves = 600, .seed = 2}).snapshot.lightpaths,
            alone.snapshot.lightpaths);
}

TEST(Planner, KeepsItsBestWhenInterrupted) {
  std::atomic<bool> interrupted = false;
  const Plan plan = MakePlan(
      OnEurope(100, {.wavelengths = 16}),
      {.moves = 5000, .threads = 2, .interrupted = &interrupted, .on_progress = [&](double share) {
         interrupted = share > 0.1;
       }});
  EXPECT_EQ(plan.ending, Ending::kInterrupted);
  EXPECT_LT(plan.moves, 600);
  EXPECT_LT(plan.objective, plan.first_objective);
}

// These budgets are a second or two of a release build. The tests above suffice to find races.
#ifndef __SANITIZE_THREAD__
TEST(PlannerOnEurope, CarriesALightLoadForAnEighthOfMinHopsPorts) {
  const Problem problem = OnEurope(512);
  const Plan plan = MakePlan(problem, {.moves = 10'000, .threads = 2});
  EXPECT_TRUE(plan.unplaced.empty());
  EXPECT_LE(AgainstMinHop(problem, plan).first, 0.12);
  EXPECT_GT(plan.lower_bound, 0.7 * plan.objective);
}

TEST(PlannerOnEurope, BlocksLessThanMinHopUnderAHeavyLoad) {
  const Problem problem = OnEurope(1024);
  const auto [cost, more_blocked] =
      AgainstMinHop(problem, MakePlan(problem, {.moves = 25'000, .threads = 2}));
  EXPECT_LE(cost, 0.15);
  EXPECT_LE(more_blocked, 0);
}
#endif

TEST(LowerBound, CountsWhatACutOrAGapLeavesOut) {
  const Problem problem = Between(test::SpecOf("A-B C-D", 2, 2), {"AB", "AB", "AB", "AB", "AC"});
  EXPECT_NEAR(LowerBound(problem, 10'000'000), 3 * problem.unplaced_price, 0.1);
}

// An awkward network, with something lit and a link down in some.
Problem AwkwardProblem(test::Dice& dice) {
  test::Lab lab(dice.OneIn(10) ? test::ClashingNetwork(dice) : test::AwkwardNetwork(dice));
  const Network& network = lab.state.network();
  for (int lit = dice.Below(2) * dice.Below(6); lit > 0; --lit) {
    const auto [source, destination] = dice.Ends(network);
    lab.Place({source, destination});
  }
  if (network.link_count() > 0 && dice.OneIn(5)) {
    lab.state.SetLinkStates({{LinkId(dice.Below(network.link_count()))}}, LinkState::kDown);
  }
  Problem problem = {.lit = lab.state.ToSnapshot(),
                     .port_cost_ratio = std::array{0.2, 0.2, 0.0, 3.0}[dice.Below(4)],
                     .unplaced_price = std::array{8.0, 8.0, 0.5, 100.0}[dice.Below(4)]};
  for (int count = dice.Between(1, 14); count > 0; --count) {
    const auto [source, destination] = dice.Ends(network);
    problem.requests.push_back({{source, destination}});
  }
  return problem;
}

void ExpectSound(const Problem& problem, const Plan& plan) {
  const Network& network = *problem.lit.network;
  ASSERT_EQ(CheckRules(plan.snapshot), absl::OkStatus());
  EXPECT_EQ(Usage(plan.snapshot).totals(), plan.totals);
  EXPECT_LE(plan.lower_bound, plan.objective);
  EXPECT_LE(plan.objective, plan.first_objective);

  auto lightpath = plan.snapshot.lightpaths.begin();
  for (const Lightpath& lit : problem.lit.lightpaths) EXPECT_EQ(*lightpath++, lit);
  const State state(plan.snapshot);
  for (const RequestId request : IndexRange<RequestId>{problem.requests.size()}) {
    const NodePair pair = problem.requests[request].pair;
    if (std::ranges::count(plan.unplaced, request) > 0) {
      EXPECT_FALSE(
          test::EveryRoute(state, {pair.source, pair.destination}, CostModel::Balanced(network))
              .Lowest());
      continue;
    }
    ASSERT_NE(lightpath, plan.snapshot.lightpaths.end());
    EXPECT_EQ((NodePair{lightpath->source(network), lightpath->destination(network)}), pair);
    EXPECT_EQ(state.state_of(lightpath++->route.arcs), LinkState::kUp);
  }
  EXPECT_EQ(lightpath, plan.snapshot.lightpaths.end());
}

TEST(PlannerProperty, PlansAreLegalAndLeaveOutNothingThatFits) {
  int improved = 0;
  int with_unplaced = 0;
  for (int seed = 0; seed < 200 && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    test::Dice dice(seed);
    const Problem problem = AwkwardProblem(dice);
    const Plan plan = MakePlan(problem, {.moves = 100});
    ExpectSound(problem, plan);
    improved += plan.objective < plan.first_objective;
    with_unplaced += !plan.unplaced.empty();
  }
  EXPECT_GT(improved, 30);
  EXPECT_GT(with_unplaced, 50);
}

Problem WithRandomTerms(test::Dice& dice) {
  Problem problem = AwkwardProblem(dice);
  if (problem.lit.lightpaths.empty() && dice.OneIn(2)) {
    NetworkSpec spec = problem.lit.network->spec();
    test::AddSignal(spec, dice);
    problem.lit.network = test::Build(spec);
  }
  for (CircuitRequest& request : problem.requests) {
    const CircuitKind kind = {
        .bidirectional = dice.OneIn(2),
        .symmetric = dice.OneIn(4),
        .protection = dice.OneIn(4) ? Protection(dice.Between(1, 4)) : Protection::kNone,
        .mode = test::AnyMode(*problem.lit.network, dice)};
    request.terms =
        Shared<CircuitTerms>({kind, dice.Below(3) - 1, std::to_string(dice.Below(100))});
  }
  return problem;
}

// Whether `request` fits `plan` without the new circuits of a lower priority.
bool FitsInPlaceOfLower(const Problem& problem, const Plan& plan, const CircuitRequest& request) {
  State state(plan.snapshot);
  for (const Lightpath& lit :
       std::span(plan.snapshot.lightpaths).subspan(problem.lit.lightpaths.size())) {
    if (lit.priority < request.terms->priority) state.Release(lit.id);
  }
  Request wanted = RequestFor(request.pair, *request.terms);
  wanted.policy = Policy::kBalanced;
  wanted.explain = false;
  Transaction transaction(state);
  return !Provisioner(state).Provision(wanted, transaction);
}

void ExpectCircuitsAsAsked(const Problem& problem, const Plan& plan) {
  ASSERT_EQ(CheckRules(plan.snapshot), absl::OkStatus());
  ASSERT_EQ(CheckTerms(plan.snapshot), absl::OkStatus());
  const std::vector<Members> circuits = CircuitsOf(plan.snapshot);
  size_t next = problem.lit.lightpaths.size();
  int64_t unplaced = 0;
  for (const RequestId id : IndexRange<RequestId>{problem.requests.size()}) {
    const CircuitRequest& request = problem.requests[id];
    if (std::ranges::count(plan.unplaced, id) > 0) {
      EXPECT_FALSE(FitsInPlaceOfLower(problem, plan, request));
      unplaced += request.terms->kind.lightpaths();
      continue;
    }
    CircuitTerms terms = *request.terms;
    terms.kind.bidirectional = terms.kind.is_duplex();
    EXPECT_EQ(RequestOf(*problem.lit.network, circuits.at(next++)),
              (CircuitRequest{request.pair, Shared<CircuitTerms>(terms)}));
  }
  EXPECT_EQ(next, circuits.size());
  EXPECT_DOUBLE_EQ(plan.objective, problem.Objective(Usage(plan.snapshot).totals(), unplaced));
  EXPECT_LE(plan.lower_bound, plan.objective);
}

TEST(PlannerProperty, CircuitsKeepTheirTermsAndHigherPrioritiesAreLeftOutLast) {
  int improved = 0;
  for (int seed = 0; seed < 200 && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    test::Dice dice(seed);
    const Problem problem = WithRandomTerms(dice);
    const Plan plan = MakePlan(problem, {.moves = 60});
    ExpectCircuitsAsAsked(problem, plan);
    improved += plan.objective < plan.first_objective;
  }
  EXPECT_GT(improved, 10);
}

TEST(Planner, MakesRoomAtTheEndForAHigherPriority) {
  Problem problem = Between(test::SpecOf("A-B B-C C-D", 1, 1), {"AB", "CD", "AC"});
  Draft draft(problem);
  PlaceFirst(draft, Allowance({}, nullptr));
  problem.requests.back().terms = Shared<CircuitTerms>({.priority = 1});
  const Annealed annealed = {draft.state().Freeze(), draft.lightpath_ids()};
  EXPECT_EQ(PlaceTheRest(problem, annealed, Allowance({}, nullptr)).Unplaced(),
            std::vector{RequestId(0)});
}

}  // namespace
}  // namespace bandway::planning
