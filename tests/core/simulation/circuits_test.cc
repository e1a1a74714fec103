// Duplex, symmetric and protected circuits, and the policy `shortest`.
#include <gtest/gtest.h>

#include <algorithm>

#include "core/check/rules.h"
#include "core/simulation/placer.h"
#include "tests/core/simulation/fixtures.h"

namespace bandway::simulation {
namespace {

using Reasons = std::map<BlockReason, double>;

// The fewest hops are A>B>C>D, and no route avoids them. The only pair is A>B>E>F>D and A>G>H>C>D.
constexpr const char* kTrap = "A-B B-C C-D B-E E-F F-D A-G G-H H-C";

Outcome Offer(CircuitKind circuit, const std::vector<std::string>& requests, NetworkSpec spec) {
  return SimulateOne(InOrder(requests, circuit), Build(std::move(spec)),
                     {.keep_final_state = true, .run_options = {.explain_blocks = true}});
}

TEST(Circuits, AreBlockedWholeAndTheirHopsCountedByLightpath) {
  const auto [baseline, results] =
      Offer({.bidirectional = true}, {"AC", "CA", "BA"}, SpecOf("A-B B-C", 2, 1));
  for (const Result& result : {baseline, results[0]}) {
    EXPECT_EQ(result.placed, 2);
    EXPECT_EQ(result.blocking, Estimate{1.0 / 3});
    EXPECT_EQ(result.mean_hops, Estimate{2});
    EXPECT_EQ(result.block_reasons, (Reasons{{BlockReason::kNoWavelength, 1}}));
  }
  EXPECT_EQ(baseline.oeo_ports, Estimate{8});
  EXPECT_EQ(baseline.highest_peak_converters[NodeId(1)], 4);
  EXPECT_EQ(results[0].normalized_cost, Estimate{0.2});
  EXPECT_EQ(results[0].cost_per_lightpath, Estimate{0.4});
  EXPECT_EQ(results[0].final_state->lightpaths.size(), 4);
}

TEST(Circuits, PeaksCountBothDirectionsOfTheBackup) {
  NetworkSpec spec = SpecOf("A-B B-C A-C", 2, 1);
  test::LinkNamed(spec, "A-B").unavailable_wavelengths = {0};
  test::LinkNamed(spec, "B-C").unavailable_wavelengths = {1};
  const auto [baseline, results] =
      Offer({.symmetric = true, .protection = Protection::kLink}, {"AC"}, spec);
  for (const Result& result : {baseline, results[0]}) {
    EXPECT_EQ(result.highest_peak_converters, (NodeCounts{0, 2, 0}));
    EXPECT_EQ(result.mean_hops, Estimate{1.5});
  }
}

TEST(Circuits, LeaveWithAllTheirLightpaths) {
  const auto ring = Build(SpecOf("A-B B-C C-D D-A", 2, 1));
  const CircuitTerms terms = {{.bidirectional = true, .protection = Protection::kNode}};
  for (const Policy policy : {Policy::kWrwa, Policy::kBalanced, Policy::kMinHop}) {
    const std::unique_ptr<Placer> placer = Placer::Create(policy, {ring});
    const auto first = placer->Place({NodeId(0), NodeId(2)}, terms);
    const auto second = placer->Place({NodeId(0), NodeId(1)}, terms);
    ASSERT_TRUE(first && second);
    EXPECT_FALSE(placer->Place({NodeId(1), NodeId(3)}, terms));
    placer->Release(*first);
    EXPECT_EQ(placer->totals().lightpaths, 4);
    const auto third = placer->Place({NodeId(1), NodeId(3)}, terms);
    ASSERT_TRUE(third);
    placer->Release(*second);
    placer->Release(*third);
    EXPECT_EQ(placer->totals(), Totals());
  }
}

TEST(Circuits, OfSeveralKindsShareTheNetwork) {
  for (const Policy policy : {Policy::kWrwa, Policy::kMinHop}) {
    const auto placer = Placer::Create(policy, {Build(SpecOf("A-B", 1, 1))});
    const auto back = placer->Place({NodeId(1), NodeId(0)});
    const CircuitTerms duplex = {{.bidirectional = true}};
    EXPECT_FALSE(placer->Place({NodeId(0), NodeId(1)}, duplex));
    placer->Release(back.value());
    const auto both = placer->Place({NodeId(0), NodeId(1)}, duplex);
    EXPECT_FALSE(placer->Place({NodeId(1), NodeId(0)}));
    placer->Release(both.value());
    EXPECT_EQ(placer->totals(), Totals());
  }
}

TEST(Circuits, KeepToTheirMode) {
  NetworkSpec spec = SpecOf("A-B B-C C-D", 2, 1);
  spec.signal = {32, {}, 0, {{"sturdy", 100, 10}, {"fast", 400, 21}}};
  for (LinkSpec& link : spec.links) link.gsnr_ab_db = link.gsnr_ba_db = 22;
  spec.links.back().gsnr_ba_db = 20;
  EXPECT_EQ(Offer({}, {"AC"}, spec).results[0].oeo_ports, Estimate{0});
  const auto [baseline, results] =
      Offer({.bidirectional = true, .mode = ModeId(1)}, {"AC", "AD"}, spec);
  for (const Result& result : {baseline, results[0]}) {
    EXPECT_EQ(result.oeo_ports, Estimate{4});
    EXPECT_EQ(result.block_reasons, (Reasons{{BlockReason::kNoise, 1}}));
  }
}

TEST(Circuits, OfASnapshotStayThroughEveryRun) {
  const auto network = Build(SpecOf("A-B B-C A-C", 2, 1));
  Snapshot lit = *Offer({.bidirectional = true}, {"AB"}, network->spec()).results[0].final_state;
  lit.link_states[*network->FindLink("A-C")] = LinkState::kDown;
  Load load = InOrder({"AC", "AC", "CB"});
  load.lit = std::make_shared<const Snapshot>(lit);
  const auto [baseline, results] = SimulateOne(load, network, {.runs = 3});
  for (const Result& result : {baseline, results[0]}) {
    EXPECT_EQ(result.blocked, 1);
    EXPECT_EQ(result.mean_hops->mean, 1.5);
  }
}

TEST(Circuits, EscapeATrap) {
  const auto [baseline, results] =
      Offer({.protection = Protection::kNode}, {"AD"}, SpecOf(kTrap, 2, 1));
  EXPECT_EQ(baseline.mean_hops, Estimate{4});
  EXPECT_EQ(results[0].mean_hops, Estimate{4});
}

// Two triangles meet at C. Both links into A lie in one duct.
TEST(Circuits, KeepApartWhatTheirProtectionNames) {
  NetworkSpec spec = SpecOf("A-B B-C A-C C-D D-E C-E", 4, 1);
  test::LinkNamed(spec, "A-B").srlgs = test::LinkNamed(spec, "A-C").srlgs = {"duct"};
  for (const auto& [protection, blocked] : {std::pair(Protection::kLink, 0),
                                            {Protection::kNode, 1},
                                            {Protection::kSrlg, 2},
                                            {Protection::kNodeAndSrlg, 3}}) {
    const std::vector<std::string> requests = {"AC", "CA", "BD", "CE"};
    const auto [baseline, results] = Offer({.protection = protection}, requests, spec);
    const Reasons expected =
        blocked > 0 ? Reasons{{BlockReason::kNoDisjointPath, blocked}} : Reasons();
    EXPECT_EQ(baseline.block_reasons, expected);
    EXPECT_EQ(results[0].block_reasons, expected);
  }
}

// A>B>E>F>D and the long way round would do, but neither the fewest hops nor the flow finds them.
TEST(MinHop, ClaimsNoProofWhereItMayHaveMissedAPair) {
  NetworkSpec spec = SpecOf(std::string(kTrap) + " A-I I-J J-K K-C", 2, 1);
  test::LinkNamed(spec, "E-F").srlgs = test::LinkNamed(spec, "G-H").srlgs = {"duct"};
  EXPECT_EQ(Offer({.protection = Protection::kSrlg}, {"AD"}, spec).baseline.block_reasons,
            (Reasons{{BlockReason::kSearchLimit, 1}}));
}

std::vector<int> WavelengthOnEachLink(const Route& route) {
  std::vector<int> wavelengths;
  for (const Segment& segment : route.segments) {
    wavelengths.insert(wavelengths.end(), segment.hops, segment.wavelength);
  }
  return wavelengths;
}

TEST(Circuits, SymmetricOnesMirrorTheirWavelengthsUnderChurn) {
  const Load load = {
      {.requests = 300, .erlangs = 40, .terms = Shared<CircuitTerms>({{.symmetric = true}})}};
  const Snapshot state = *SimulateOne(load, Europe({.wavelengths = 16}), {.keep_final_state = true})
                              .results[0]
                              .final_state;
  EXPECT_TRUE(CheckRules(state).ok());
  ASSERT_GT(state.lightpaths.size(), 20);
  for (size_t i = 0; i < state.lightpaths.size(); i += 2) {
    EXPECT_TRUE(state.lightpaths[i].membership.symmetric);
    std::vector<int> back = WavelengthOnEachLink(state.lightpaths.at(i + 1).route);
    std::ranges::reverse(back);
    ASSERT_EQ(WavelengthOnEachLink(state.lightpaths[i].route), back);
  }
}

TEST(Shortest, TakesMoreHopsForLessLength) {
  const auto network = Build(SpecOf("A-B:10 B-C:10 A-C:500", 2, 1));
  for (const bool bidirectional : {false, true}) {
    const Experiment experiment = {InOrder({"AC"}, {.bidirectional = bidirectional}),
                                   {{Policy::kWrwa, network}, {Policy::kShortest, network}}};
    const std::vector<Result> results = Simulate({&experiment, 1}, {}).front().results;
    EXPECT_EQ(results[0].mean_hops, Estimate{1});
    EXPECT_EQ(results[1].mean_hops, Estimate{2});
  }
}

TEST(Shortest, AloneNeedsLengths) {
  const auto network = Build(SpecOf("A-B:10 B-C", 2, 1));
  EXPECT_TRUE(absl::IsFailedPrecondition(CheckPolicy(*network, *ParsePolicy("shortest"))));
  EXPECT_TRUE(CheckPolicy(*network, Policy::kMinHop).ok());
  EXPECT_TRUE(CheckPolicy(*network, Policy::kBalanced).ok());
}

}  // namespace
}  // namespace bandway::simulation
