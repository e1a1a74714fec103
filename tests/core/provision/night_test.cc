// Cuts, repairs, moves and corrections, on networks small enough to draw.
#include <gmock/gmock.h>

#include "core/provision/legs.h"
#include "core/provision/violations.h"
#include "tests/core/provision/desk.h"

namespace bandway::test {
namespace {

using testing::HasSubstr;
using enum LinkState;

// Two ways from A to C, and a rung between them.
constexpr const char* kLadder = "A-B:100 B-C:100 A-D:110 D-C:110 B-D:100";
constexpr const char* kThreeWays = "A-B A-C C-B A-D D-E E-B";

TEST(Failures, ACutMarksItsLightpathsAndTakesNothingNew) {
  Desk desk(SpecOf("A-B B-C", 4, 2));
  desk.Ask("A", "C");
  EXPECT_EQ(desk.Set("B-C", LinkState::kDown, true), "A>B>C@0 down");
  ASSERT_EQ(desk.unmoved.size(), 1);
  EXPECT_EQ(desk.unmoved[0].blocked->reason, BlockReason::kNoRoute);
  EXPECT_EQ(desk.Ask("A", "C"), "blocked");
  EXPECT_THAT(desk.blocked->message, HasSubstr(R"(down or draining: "B-C")"));
  EXPECT_EQ(desk.Set("B-C", LinkState::kUp), "A>B>C@0");
  EXPECT_EQ(desk.Ask("A", "C"), "A>B>C@1");
}

TEST(Failures, RestorationReusesABandThatOnlyTheHitLightpathsHeld) {
  Desk desk(SpecOf("S-A A-D A-B B-D", 2, 2));
  desk.Ask("S", "D");
  desk.Ask("S", "D");
  EXPECT_EQ(desk.Set("A-D", LinkState::kDraining, true), "S>A>D@0 draining, S>A>D@1 draining");
  EXPECT_EQ(desk.Set("A-D", LinkState::kDown, true), "S>A>B>D@0, S>A>B>D@1");
}

TEST(Failures, RestorationKeepsAPairApartAndADuplexTogether) {
  Desk desk(SpecOf("S-D S-a a-D S-b b-c c-D", 4, 1));
  EXPECT_EQ(desk.Ask("S", "D", {}, Protection::kLink, true), "S>D@0, D>S@0, S>a>D@0, D>a>S@0");
  EXPECT_EQ(desk.Set("S-D", LinkState::kDown, true), "S>b>c>D@0, D>c>b>S@0");
}

TEST(Reroute, ItsOwnBandDoesNotLookFree) {
  Desk desk(SpecOf(kRing, 4, 2));
  desk.Set("A-B", LinkState::kDown);
  EXPECT_EQ(desk.Ask("A", "B"), "A>E>D>C>B@0");
  EXPECT_EQ(desk.Move(1), "");
  desk.Set("A-B", LinkState::kUp);
  EXPECT_EQ(desk.Move(1), "A>B@0");
  EXPECT_EQ(desk.DescribePaths(), "A>B#0");
  EXPECT_EQ(desk.Move(1), "");
  EXPECT_FALSE(desk.unmoved.at(0).blocked);
}

TEST(Reroute, TakesAShorterRouteOfAsManyHops) {
  Desk desk(SpecOf("A-B:500 B-D:500 A-C:10 C-D:10", 2, 1));
  desk.symmetric = true;
  desk.Set("A-C", LinkState::kDown);
  EXPECT_EQ(desk.Ask("A", "D"), "A>B>D@0, D>B>A@0");
  desk.Set("A-C", LinkState::kUp);
  EXPECT_EQ(desk.Move(1), "A>C>D@0, D>C>A@0");
}

TEST(Reroute, DiversityBindsBothLightpaths) {
  Desk desk(SpecOf("A-B A-B A-C C-B", 2, 1));
  desk.Ask("A", "B", {.exclude_links = {"A-B"}});
  desk.Ask("A", "B", {.diverse_from = {{{0, 1}, Protection::kLink}}});
  desk.state.Release({0, 1});
  desk.Ask("A", "B", {.diverse_from = {{{0, 2}, Protection::kLink}}});
  EXPECT_EQ(desk.Set("A-B", LinkState::kDown, true), "A>C>B@0");
}

TEST(UpdateNetwork, NamesWhatItWouldBreak) {
  Desk desk(SpecOf("A-B B-C C-D", 4, 2));
  for (const char* ends : {"AD", "BD", "AC", "AD"}) {
    desk.Ask(std::string(1, ends[0]).c_str(), ends + 1);
  }
  const auto refusal = [&](const NetworkUpdate& update) {
    return UpdateNetwork(desk.state.ToSnapshot(), update).status().ToString();
  };
  EXPECT_THAT(refusal({.remove_links = {"A-B"}}),
              HasSubstr("break lp-0-1, lp-0-3, lp-0-4, wp-0-1, wp-0-2;"));
  EXPECT_THAT(refusal({.converters = {{"C", 0}}}), HasSubstr("break lp-0-4;"));
  EXPECT_THAT(refusal({.unavailable_wavelengths = {{"C-D", {1}}}}), HasSubstr("break lp-0-2;"));
  EXPECT_THAT(refusal({.remove_nodes = {"D"}}), HasSubstr(R"(still has link "C-D")"));
  EXPECT_THAT(refusal({.add_links = {{"new", "A", "Z"}}}), HasSubstr(R"(link "new" ends at "Z")"));
  EXPECT_EQ(refusal({.converters = {{"C", 1}}, .unavailable_wavelengths = {{"A-B", {1}}}}), "OK");
}

TEST(Restoration, LightComesBeforeDisjointnessAndIsListedAsAViolation) {
  Desk desk(SpecOf(kLadder, 2, 1));
  EXPECT_EQ(desk.Ask("A", "C", {}, Protection::kLink), "A>B>C@0, A>D>C@0");
  EXPECT_EQ(desk.Set("A-B D-C", kDown, true), "A>D>B>C@1 violating, A>D>C@0 down violating");
  EXPECT_EQ(desk.CircuitOf(1), CircuitState::kUnprotected);
  EXPECT_EQ(desk.Lit(1).violations->at(0).message,
            R"(it shares link "A-D" with the circuit's other leg)");
  desk.Set("A-B D-C", kUp);
  EXPECT_EQ(desk.CircuitOf(1), CircuitState::kUnprotected);
  EXPECT_EQ(desk.Move(1), "A>B>C@0, A>D>C@0");
  EXPECT_EQ(desk.CircuitOf(1), CircuitState::kUp);
}

TEST(Restoration, ALegWhosePartnerIsUpStaysApartFromIt) {
  Desk desk(SpecOf(kLadder, 2, 1));
  desk.Ask("A", "C", {}, Protection::kLink);
  EXPECT_EQ(desk.Set("A-B", kDown, true), "A>B>C@0 down");
  EXPECT_THAT(desk.unmoved.at(0).blocked->message, HasSubstr("clear of its other leg;"));
}

TEST(Restoration, DiversityFromAnotherCircuitIsNeverRelaxed) {
  Desk desk(SpecOf(kLadder, 2, 1));
  desk.Ask("A", "C");
  desk.Ask("A", "C", {.diverse_from = {{{0, 1}}}});
  EXPECT_EQ(desk.Set("A-B D-C", kDown, true), "A>B>C@0 down, A>D>C@0 down");
}

TEST(Restoration, TheLastRouteGoesToTheDarkCircuitAndNotToABackup) {
  NetworkSpec spec = SpecOf(kThreeWays, 2, 1);
  LinkNamed(spec, "A-C").unavailable_wavelengths =
      LinkNamed(spec, "A-D").unavailable_wavelengths = {1};
  Desk desk(spec);
  desk.Ask("A", "B", {}, Protection::kLink);
  desk.Ask("A", "B");
  desk.Update(1, {.priority = 9});
  EXPECT_EQ(desk.Set("A-B", kDown, true), "A>B@0 down, A>D>E>B@0");
}

TEST(Restoration, GoesByPriorityAndThenByAgeAndLeavesThePinned) {
  NetworkSpec spec = SpecOf("A-B A-C C-B", 4, 1);
  LinkNamed(spec, "A-C").unavailable_wavelengths = {2, 3};
  Desk desk(spec);
  for (int i = 0; i < 4; ++i) desk.Ask("A", "B");
  desk.Update(1, {.priority = 9, .pinned = true});
  desk.Update(4, {.priority = 1});
  EXPECT_EQ(desk.Set("A-B", kDown, true), "A>B@0 down, A>C>B@1, A>B@2 down, A>C>B@0");
  ASSERT_EQ(desk.unmoved.size(), 2);
  EXPECT_TRUE(desk.unmoved[0].pinned);
  EXPECT_EQ(desk.unmoved[1].blocked->reason, BlockReason::kNoWavelength);
}

TEST(Restoration, WhatALaterOneFreesIsOfferedToTheEarlierFirst) {
  // The first and the third both need X-Y, which the second holds until it has moved.
  Desk desk(SpecOf("A-B A-X X-Y Y-B Y-Z X-P P-Q Q-Z A-B", 1, 1));
  EXPECT_EQ(desk.Ask("A", "B"), "A>B@0");
  EXPECT_EQ(desk.Ask("X", "Z"), "X>Y>Z@0");
  EXPECT_EQ(desk.Ask("A", "B"), "A>B@0");
  EXPECT_EQ(desk.Set("A-B A-B/2 Y-Z", kDown, true), "A>X>Y>B@0, X>P>Q>Z@0, A>B@0 down");
}

TEST(Restoration, BandMatesMoveTogetherWhileAnotherLegHasNoRoute) {
  Desk desk(SpecOf("A-B B-C B-D D-C E-F E-G G-F", 2, 2));
  desk.Ask("E", "F", {.max_hops = 1});
  desk.Ask("A", "C");
  desk.Ask("A", "C");
  EXPECT_EQ(desk.Set("E-F B-C", kDown, true), "E>F@0 down, A>B>D>C@0, A>B>D>C@1");
}

TEST(Restoration, ADrainFollowsShortestAndSaysWhenARepeatMayHelp) {
  Desk desk(SpecOf("A-B:20 A-B:900 A-C:11 C-B:11", 1, 1));
  desk.policy = Policy::kShortest;
  desk.Ask("A", "B");
  EXPECT_EQ(desk.Set("A-B", kDraining, true), "A>C>B@0");

  Desk chain(SpecOf("A-B B-C A-D D-C A-E E-B", 1, 1));
  chain.Ask("A", "C", {.exclude_nodes = {"E"}});
  chain.MoveTo(1, "A>B>C@0");
  EXPECT_EQ(chain.Ask("A", "B"), "A>E>B@0");
  EXPECT_EQ(chain.Set("B-C E-B", kDraining, true), "A>D>C@0, A>E>B@0 draining");
  EXPECT_THAT(chain.unmoved.at(0).blocked->message, HasSubstr("repeat the call"));
  EXPECT_EQ(chain.Set("B-C E-B", kDraining, true), "A>B@0");
}

TEST(Maintenance, OutlastsAFlap) {
  Desk desk(SpecOf(kRing, 2, 1));
  desk.Ask("A", "B");
  EXPECT_EQ(desk.Set("A-B", {.maintenance = true}), "A>B@0 draining");
  EXPECT_EQ(desk.Set("A-B", kDown), "A>B@0 down");
  EXPECT_EQ(desk.Set("A-B", kUp), "A>B@0 draining");
  EXPECT_EQ(desk.Ask("A", "B"), "A>E>D>C>B@0");
  EXPECT_EQ(desk.Set("A-B", {.maintenance = false}), "A>B@0");
}

TEST(Maintenance, NeitherItsBeginningNorItsEndLightsALinkThatIsDown) {
  Desk desk(SpecOf(kRing, 2, 1));
  desk.Ask("A", "B");
  desk.Set("A-B", kDown);
  EXPECT_EQ(desk.Set("A-B", {.maintenance = true}), "");
  EXPECT_EQ(desk.Set("A-B", {.maintenance = false}), "");
  EXPECT_EQ(desk.Set("A-B", kUp), "A>B@0");
}

TEST(Home, IsTheRouteBeforeTheFirstMoveAndIsNotReserved) {
  Desk desk(SpecOf(kThreeWays, 1, 1));
  desk.Ask("A", "B");
  desk.Set("A-B", kDown, true);
  desk.Set("A-C", kDraining, true);
  EXPECT_EQ(desk.Describe(*desk.Lit(1).home), "A>B@0");
  EXPECT_THAT(desk.SendHome({{0, 1}}), HasSubstr(R"(link "A-B" is down)"));
  desk.Set("A-B", kUp);
  EXPECT_EQ(desk.Ask("A", "B"), "A>B@0");
  EXPECT_THAT(desk.SendHome({{0, 1}}), HasSubstr("is taken by lightpath lp-0-2"));
  desk.state.Release({0, 2});
  EXPECT_EQ(desk.SendHome({{0, 1}}), "A>B@0; ");
  EXPECT_TRUE(desk.Lit(1).home.empty());
}

TEST(Home, ARouteThatIsInItsOwnWayStepsAsideOrElseStays) {
  for (const int wavelengths : {1, 2}) {
    Desk desk(SpecOf("A-B B-C B-D D-C", wavelengths, 1));
    desk.Ask("A", "C");
    EXPECT_EQ(desk.Set("B-C", kDown, true), "A>B>D>C@0");
    desk.Set("B-C", kUp);
    EXPECT_THAT(
        desk.SendHome({{0, 1}}),
        HasSubstr(wavelengths == 2 ? "A>B>C@1; A>B>C@0; " : "no other route to step aside"));
  }
}

TEST(Home, TwoThatSitOnEachOthersHomeBothGetThere) {
  Desk desk(SpecOf("A-B A-C C-B", 3, 1));
  desk.Ask("A", "B");
  desk.Ask("A", "B");
  desk.Set("A-B", kDown, true);
  desk.Set("A-B", kUp);
  desk.MoveTo(1, "A>B@1");
  desk.MoveTo(2, "A>B@0");
  EXPECT_THAT(desk.SendHome({{0, 1}}), HasSubstr("is taken by"));
  EXPECT_EQ(desk.SendHome({{0, 1}, {0, 2}}), "A>B@2; A>B@0; A>B@1; ");
}

TEST(Home, IsKeptUntilBothDirectionsAreBackOrOneIsReleased) {
  Desk desk(SpecOf(kThreeWays, 2, 1));
  desk.Ask("A", "B", {}, Protection::kNone, /*bidirectional=*/true);
  desk.Set("A-B", kDown, true);
  desk.Set("A-B", kUp);
  Transaction transaction(desk.state);
  ASSERT_EQ(MakeMove({{{0, 1}, desk.Parse("A>B@0")}, {{0, 2}, desk.Parse("B>A@1")}}, transaction),
            absl::OkStatus());
  EXPECT_EQ(desk.state.totals().lightpaths_away, 2);
  ReleaseAndReview(std::vector<LightpathId>{{0, 2}}, transaction);
  EXPECT_EQ(desk.state.totals().lightpaths_away, 0);
}

TEST(Home, IsForgottenWithOneOfItsLinks) {
  Desk desk(SpecOf("X-A " + std::string(kThreeWays), 1, 1));
  desk.Ask("A", "B");
  desk.Set("A-B", kDraining, true);
  desk.Update({.remove_links = {"X-A"}});
  EXPECT_EQ(desk.Describe(*desk.Lit(1).home), "A>B@0");
  desk.Update({.remove_links = {"A-B"}});
  EXPECT_TRUE(desk.Lit(1).home.empty());
}

TEST(GivenRoutes, AreCheckedAgainstTheRulesWithTheOldRouteLit) {
  NetworkSpec spec = SpecOf(kLadder, 4, 2);
  NodeNamed(spec, "D").converters = 0;
  Desk desk(spec);
  desk.Ask("A", "C");
  EXPECT_THAT(desk.MoveTo(1, "A>B>D>C@0"), HasSubstr("lit by the route that it is to leave"));
  EXPECT_THAT(desk.MoveTo(1, "A>B>D>C@1"), HasSubstr("which leads elsewhere"));
  EXPECT_THAT(desk.MoveTo(1, "A>D@0 D>C@1"), HasSubstr(R"(node "D" has no converter free)"));
  EXPECT_THAT(desk.MoveTo(1, "A>B@2 D>C@2"), HasSubstr("do not join up"));
  EXPECT_THAT(desk.MoveTo(1, "A>D>B>A>D>C@2"), HasSubstr("twice"));
  EXPECT_THAT(desk.MoveTo(1, "A>D@0"), HasSubstr(R"(must run from "A" to "C")"));
  EXPECT_EQ(desk.MoveTo(1, "A>B>C@0"), "");
  EXPECT_EQ(desk.MoveTo(1, "A>B@2 B>C@1"), "A>B@2 B>C@1");
  EXPECT_EQ(desk.DescribePaths(), "B>C#0 A>B#1");
}

TEST(GivenRoutes, AreCheckedAgainstTheTerms) {
  Desk desk(SpecOf(kLadder, 4, 1));
  desk.Ask("A", "C", {.max_length_km = 300}, Protection::kLink);
  desk.Ask("B", "D", {.diverse_from = {{{0, 1}}}});
  EXPECT_THAT(desk.MoveTo(1, "A>D>C@3"), HasSubstr(R"(it uses link "A-D", and so does)"));
  desk.Update(1, {.protection = Protection::kNone});
  EXPECT_THAT(desk.MoveTo(1, "A>B>D>C@3"), HasSubstr("max_length_km"));
  desk.Update({.corrections = {{"B-D", {.length_km = 1}}}});
  EXPECT_THAT(desk.MoveTo(1, "A>B>D>C@3"), HasSubstr(R"(lp-0-3: it uses link "B-D")"));
}

TEST(GivenRoutes, MayGrowAPathDownstreamOnlyWhereItsRidersCanBeDropped) {
  for (const bool mid_band_drop : {false, true}) {
    NetworkSpec spec = SpecOf(kLadder, 4, 2);
    spec.mid_band_drop = mid_band_drop;
    Desk desk(spec);
    desk.Ask("A", "B");
    desk.Ask("A", "C", {.exclude_links = {"A-B"}, .max_conversions = 0});
    desk.Ask("A", "D", {.max_conversions = 0});
    EXPECT_THAT(desk.MoveTo(3, "A>B>D@1"), HasSubstr(mid_band_drop ? "A>B>D@1" : "ends too soon"));
  }
}

TEST(Corrections, AreAcceptedAndListWhatTheyBreakUntilItIsMended) {
  NetworkSpec spec = SpecOf("A-B:100 A-C:60 C-B:60 A-D:70 D-B:70", 2, 1);
  spec.reach_km = 200;
  Desk desk(spec);
  EXPECT_EQ(desk.Ask("A", "B", {}, Protection::kSrlg), "A>B@0, A>C>B@0");
  const std::vector<std::string> duct = {"duct"};
  const auto broken = desk.Update({.corrections = {{"A-B", {{}, duct}}, {"C-B", {{}, duct}}}});
  ASSERT_EQ(broken.size(), 1);
  EXPECT_EQ(broken[0].after, CircuitState::kUnprotected);
  EXPECT_THAT(broken[0].violations.at(0).message, HasSubstr(R"(risk group "duct")"));
  EXPECT_EQ(desk.Move({{0, 1}, {0, 2}}), "A>D>B@0, A>B@0");

  desk.Update({.corrections = {{"A-B", {.length_km = 250}}}});
  EXPECT_TRUE(desk.Lit(1).Violates(ViolationKind::kReach));
  EXPECT_EQ(desk.CircuitOf(1), CircuitState::kUp);
  EXPECT_EQ(desk.Move(1), "A>C>B@0");
}

TEST(Corrections, BothLegsMoveWhereNeitherCanGiveWayAlone) {
  Desk desk(SpecOf("A-B A-B A-C C-B A-D D-B", 1, 1));
  desk.Ask("A", "B", {}, Protection::kSrlg);
  const auto in = [](std::vector<std::string> srlgs) { return LinkCorrection{{}, srlgs}; };
  desk.Update({.corrections = {{"A-B", in({"x", "y"})},
                               {"A-B/2", in({"x", "y"})},
                               {"A-C", in({"x"})},
                               {"A-D", in({"y"})}}});
  EXPECT_EQ(desk.Move({{0, 1}, {0, 2}}), "A>C>B@0, A>D>B@0");
}

TEST(UpdateCircuit, AddsAndDropsProtectionAndNeverMovesTheWorkingLeg) {
  Desk desk(SpecOf(kLadder, 8, 1));
  desk.Ask("A", "C");
  for (int i = 0; i < 5; ++i) desk.Ask("B", "D");
  EXPECT_EQ(desk.Update(1, {.label = "gold", .protection = Protection::kNode}), "A>B>C@0, A>D>C@0");
  EXPECT_EQ(CircuitIdOf(desk.Lit(7)), "gr-0-1");
  EXPECT_EQ(desk.Lit(7).label, "gold");
  desk.Set("A-B", kDown);
  EXPECT_EQ(desk.CircuitOf(1), CircuitState::kUnprotected);
  EXPECT_THAT(desk.Update(7, {.protection = Protection::kNone}), HasSubstr("only the backup"));
  desk.Set("A-B", kUp);
  EXPECT_EQ(desk.Update(7, {.protection = Protection::kNone}), "A>D>C@0 released, A>B>C@0");
  EXPECT_EQ(CircuitIdOf(desk.Lit(1)), "lp-0-1");
  desk.Set("D-C", kDown);
  EXPECT_EQ(desk.Update(1, {.protection = Protection::kLink}), "blocked");
}

TEST(UpdateCircuit, ABackupOnTheWorkingLegsHomeEndsThatHome) {
  Desk desk(SpecOf(kLadder, 2, 1));
  desk.Ask("A", "C");
  desk.Set("A-B B-C", kDown, true);
  desk.Set("A-B B-C", kUp);
  EXPECT_EQ(desk.Update(1, {.protection = Protection::kLink}), "A>D>C@0, A>B>C@0");
  EXPECT_EQ(desk.state.totals().lightpaths_away, 0);
}

TEST(UpdateCircuit, ADarkCircuitDoesNotGetAProtectionThatDoesNotHold) {
  Desk desk(SpecOf("A-B A-B A-B B-C B-C B-C", 1, 1));
  desk.Ask("A", "C", {}, Protection::kLink);
  desk.Set("A-B A-B/2", kDown);
  EXPECT_EQ(desk.Update(1, {.protection = Protection::kNode}), "blocked");
}

TEST(Violations, ALimitOnALengthThatIsUnknownIsOne) {
  Desk desk(SpecOf("A-B", 1, 1));
  desk.Ask("A", "B");
  Lightpath limited = desk.Lit(1);
  limited.constraints = SharedConstraints({.max_length_km = 100});
  EXPECT_EQ(FindViolations(desk.state, limited).at(0).kind, ViolationKind::kMaxLength);
}

TEST(UpdateCircuit, AStricterProtectionMovesTheBackupUnlessItIsPinned) {
  NetworkSpec spec = SpecOf(kThreeWays, 1, 1);
  LinkNamed(spec, "A-B").srlgs = LinkNamed(spec, "A-C").srlgs = {"duct"};
  Desk desk(spec);
  desk.Ask("A", "B", {}, Protection::kLink);
  desk.Update(1, {.pinned = true});
  EXPECT_THAT(desk.Update(1, {.protection = Protection::kSrlg}), HasSubstr("pinned"));
  EXPECT_EQ(desk.Update(1, {.pinned = false, .protection = Protection::kSrlg}), "A>B@0, A>D>E>B@0");
}

}  // namespace
}  // namespace bandway::test
