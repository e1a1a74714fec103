// Constraints, protection and two directions, on networks small enough to draw.
#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "core/provision/disjoint_routes.h"
#include "core/provision/restrictions.h"
#include "core/readers/load_network.h"
#include "tests/core/provision/desk.h"
#include "tests/support/awkward_networks.h"

namespace bandway::test {
namespace {

using testing::HasSubstr;

constexpr const char* kTrap = "S-a a-d d-D a-b b-x x-D S-c c-y y-d";

TEST(Constraints, AnExclusionCoversTheStretchThatWouldBeRidden) {
  Desk desk(SpecOf(kRing, 4, 2));
  EXPECT_EQ(desk.Ask("A", "C"), "A>B>C@0");
  EXPECT_EQ(desk.Ask("A", "C", {.exclude_nodes = {"B"}}), "A>E>D>C@0");
  EXPECT_EQ(desk.Ask("A", "C", {.exclude_links = {"B-C", "D-E"}}), "blocked");
  EXPECT_EQ(desk.blocked->reason, BlockReason::kConstraints);
  EXPECT_THAT(desk.blocked->message, HasSubstr(R"(the best uses "B-C")"));
}

TEST(Constraints, TheLimitInTheWayIsNamed) {
  Desk desk(SpecOf("A-B:10 B-C:10 A-C:50", 2, 1));
  EXPECT_EQ(desk.Ask("A", "C", {.max_length_km = 20}), "A>B>C@0");
  EXPECT_EQ(desk.Ask("A", "C", {.max_length_km = 19.999}), "blocked");
  EXPECT_THAT(desk.blocked->message,
              HasSubstr("max_length_km 19.999; the least that would do is 20"));
  EXPECT_EQ(desk.Ask("A", "C", {.exclude_links = {"A-C"}, .max_hops = 1}), "blocked");
  EXPECT_THAT(desk.blocked->message, HasSubstr("max_hops 1; the least that would do is 2"));
}

TEST(Constraints, AFullNetworkIsBlamedBeforeTheConstraints) {
  Desk desk(SpecOf("A-B", 1, 1));
  desk.Ask("A", "B");
  EXPECT_EQ(desk.Ask("A", "B", {.max_hops = 3}), "blocked");
  EXPECT_EQ(desk.blocked->reason, BlockReason::kNoWavelength);
}

TEST(Constraints, TheyAreBlamedWhereOnlyBalancedHasARoute) {
  NetworkSpec spec = SpecOf("A-B B-C", 2, 2);
  NodeNamed(spec, "B").converters = 0;
  Desk desk(spec);
  desk.policy = Policy::kBalanced;
  desk.Ask("B", "C");
  EXPECT_EQ(desk.Ask("A", "C", {.max_hops = 1}), "blocked");
  EXPECT_EQ(desk.blocked->reason, BlockReason::kConstraints);
  EXPECT_EQ(desk.Ask("A", "C"), "A>B>C@1");
}

TEST(Constraints, AViaNodeIsPassedWithoutAConversionWhereItCanBe) {
  Desk desk(SpecOf(kRing, 4, 2));
  EXPECT_EQ(desk.Ask("A", "B", {.via_nodes = {"C"}}), "A>E>D>C>B@0");
  EXPECT_EQ(desk.Ask("A", "B", {.via_nodes = {"C", "D"}}), "A>B>C>D@0 D>C>B@1");
}

TEST(Constraints, AViaNodeOnASpurNeedsItsConverter) {
  NetworkSpec spec = SpecOf("S-x x-D x-V", 2, 1);
  NodeNamed(spec, "V").converters = 1;
  Desk desk(spec);
  EXPECT_EQ(desk.Ask("S", "D", {.via_nodes = {"V"}}), "S>x>V@0 V>x>D@0");
  EXPECT_EQ(desk.Ask("S", "D", {.via_nodes = {"V"}}), "blocked");
  EXPECT_EQ(desk.blocked->reason, BlockReason::kNoConverter);
}

TEST(Constraints, AViaSearchThatRunsOutOfPatienceSettlesForALegalRoute) {
  std::string links;
  for (int node = 0; node < 400; ++node) {
    if (node % 20 < 19) absl::StrAppend(&links, " ", node, "-", node + 1);
    if (node < 380) absl::StrAppend(&links, " ", node, "-", node + 20);
  }
  // From corner to corner and back across, so the route must cross itself. No search can prove
  // within its budget that this takes a conversion.
  Lab lab(SpecOf(links.substr(1), 4, 1));
  const std::vector via = {*lab.state.network().FindNode("399"),
                           *lab.state.network().FindNode("19")};
  Query query = lab.Between("0", "380");
  query.via = via;
  int64_t budget = kDefaultBudget / 8;
  query.budget = &budget;
  EXPECT_THAT(lab.Place(query), testing::MatchesRegex("0>.*>399.*>19[@>].*>380@."));
  EXPECT_EQ(lab.route.conversions(), 1);
}

TEST(Constraints, ViaNodesFollowThePolicy) {
  const NetworkSpec spec = SpecOf("S-V:900 S-a:10 a-V:10 V-D:10", 2, 2);
  EXPECT_EQ(Desk(spec).Ask("S", "D", {.via_nodes = {"V"}}), "S>V>D@0");
  Desk desk(spec);
  desk.policy = Policy::kShortest;
  EXPECT_EQ(desk.Ask("S", "D", {.via_nodes = {"V"}}), "S>a>V>D@0");

  Desk balanced(SpecOf("S-V V-D", 2, 2));
  balanced.policy = Policy::kBalanced;
  balanced.Ask("V", "D");
  EXPECT_EQ(balanced.Ask("S", "D", {.via_nodes = {"V"}}), "S>V>D@1");
}

TEST(Constraints, ALooserLimitNeverBlocksWhatATighterOnePlaced) {
  const auto network = LoadNetwork(
      "europe85", {.wavelengths = 12, .band_size = 1, .converters = 4, .reach_km = 1500});
  State state(network.value().network);
  Provisioner provisioner(state);
  Dice dice(1);
  int placed_by_a_looser = 0;
  for (int i = 0; i < 60; ++i) {
    const auto [source, destination] = dice.Ends(state.network());
    Request request = {.source = source,
                       .destination = destination,
                       .bidirectional = i % 3 != 0,
                       .symmetric = i % 3 == 2};
    bool was_placed = false;
    for (const double km : {1000, 2000, 3000, 5000, 8000, 2'000'000}) {
      request.constraints = SharedConstraints({.max_length_km = km});
      Transaction transaction(state);
      const bool is_placed = !provisioner.Provision(request, transaction);
      EXPECT_GE(is_placed, was_placed) << i << " at " << km;
      placed_by_a_looser += km > 1000 && is_placed && !was_placed;
      was_placed = is_placed;
      if (km > 8000) transaction.Commit();
    }
  }
  EXPECT_GT(placed_by_a_looser, 20);
}

TEST(Explanations, OneThatRunsOutOfBudgetClaimsNoProof) {
  NetworkSpec spec = SpecOf("A-B:600 B-C:600", 2, 1);
  spec.reach_km = 1000;
  NodeNamed(spec, "B").converters = 0;
  Lab lab(spec);
  Query query = lab.Between("A", "C");
  ASSERT_EQ(lab.Explain(query).reason, BlockReason::kNoConverter);
  int64_t budget = 0;
  query.budget = &budget;
  const Blocked blocked = lab.search.Explain(lab.state, query, Policy::kWrwa, SearchResult::kNone);
  EXPECT_EQ(blocked.reason, BlockReason::kSearchLimit);
  EXPECT_THAT(blocked.message, HasSubstr("the search for the cause gave up"));
}

TEST(Search, GivesUpWhileItIsToldToStop) {
  Desk desk(SpecOf(kRing, 2, 1));
  std::atomic<bool> stop = true;
  desk.provisioner.search().StopWhen(&stop);
  EXPECT_EQ(desk.Ask("A", "C"), "blocked");
  EXPECT_EQ(desk.Ask("A", "C", {}, Protection::kLink, true), "blocked");
  EXPECT_EQ(desk.blocked->reason, BlockReason::kSearchLimit);
  stop = false;
  EXPECT_EQ(desk.Ask("A", "C"), "A>B>C@0");
}

TEST(Length, BreaksTiesUnderEveryPolicy) {
  for (const Policy policy : {Policy::kWrwa, Policy::kBalanced, Policy::kShortest}) {
    Desk desk(SpecOf("P-Q:500 Q-R:500 P-S:10 S-R:10 A-B:900 A-B:50", 4, 2));
    desk.policy = policy;
    EXPECT_EQ(desk.Ask("P", "R"), "P>S>R@0");
    desk.Ask("A", "B", {}, Protection::kLink);
    const Lightpath& working = *desk.state.lightpaths().Find({0, 2});
    EXPECT_FALSE(working.membership.is_backup);
    EXPECT_EQ(desk.state.network().Length(working.route.arcs), ToMetres(50));
  }
}

TEST(Length, BreaksNoTieWhereOneIsUnknown) {
  Desk desk(SpecOf("A-B A-B:50", 1, 1));
  const CostModel model = CostModel::Wrwa(desk.state.network());
  const auto cost = [&](int arc) {
    return model.CostOf(desk.state, {}, Route{{ArcId(arc)}, {{.hops = 1}}});
  };
  EXPECT_EQ(cost(0), cost(2));
  EXPECT_THAT(CheckPolicy(desk.state.network(), Policy::kShortest).ToString(),
              HasSubstr(R"(link "A-B" has no length)"));
}

TEST(Constraints, ContradictionsAndUnknownLengthsAreRefused) {
  const auto network = Build(SpecOf("A-B:1 B-C", 2, 1));
  const auto check = [&](const Constraints& constraints) {
    return CheckConstraints(*network, NodeId(0), NodeId(2), constraints).ToString();
  };
  EXPECT_THAT(check({.exclude_nodes = {"A"}}), HasSubstr("INVALID_ARGUMENT: exclude_nodes has"));
  EXPECT_THAT(check({.exclude_nodes = {"B"}, .via_nodes = {"B"}}), HasSubstr("or a via node"));
  EXPECT_THAT(check({.via_nodes = {"B", "B"}}), HasSubstr("twice"));
  EXPECT_THAT(check({.exclude_srlgs = {"duct"}}), HasSubstr("NOT_FOUND: exclude_srlgs"));
  EXPECT_THAT(check({.max_length_km = 9}), HasSubstr(R"(link "B-C" has no length)"));
}

TEST(Protection, FindsThePairOnATrap) {
  Desk desk(SpecOf(kTrap, 2, 1));
  const Query ends = desk.Between("S", "D");
  const auto routes = FindDisjointRoutes(desk.state.network(), ends.source, ends.destination, true,
                                         [](ArcId) { return true; });
  ASSERT_TRUE(routes);
  EXPECT_THAT((std::vector{desk.Describe((*routes)[0]), desk.Describe((*routes)[1])}),
              testing::UnorderedElementsAre("S>a>b>x>D", "S>c>y>d>D"));
  EXPECT_THAT(desk.Ask("S", "D", {}, Protection::kNode),
              testing::AllOf(HasSubstr("S>a>b>x>D@0"), HasSubstr("S>c>y>d>D@0")));
}

TEST(Protection, ASharedNodeIsRefusedAndNamed) {
  Desk desk(SpecOf("S-M S-a a-M M-D M-b b-D", 2, 1));
  EXPECT_EQ(desk.Ask("S", "D", {}, Protection::kNode), "blocked");
  EXPECT_EQ(desk.blocked->reason, BlockReason::kNoDisjointPath);
  EXPECT_THAT(desk.blocked->nodes, testing::ElementsAre(*desk.state.network().FindNode("M")));
  EXPECT_EQ(desk.state.totals(), Totals());
  EXPECT_EQ(desk.Ask("S", "D", {}, Protection::kLink), "S>M>D@0, S>a>M>b>D@0");
}

TEST(Protection, RiskGroupsMakeTrapsOfTheirOwn) {
  NetworkSpec spec = SpecOf("S-D S-a a-D S-b b-D", 2, 1);
  LinkNamed(spec, "S-D").srlgs = {"north", "south"};
  LinkNamed(spec, "S-a").srlgs = {"north"};
  LinkNamed(spec, "b-D").srlgs = {"south"};
  EXPECT_THAT(Desk(spec).Ask("S", "D", {}, Protection::kSrlg),
              testing::AllOf(HasSubstr("S>a>D@0"), HasSubstr("S>b>D@0")));
  LinkNamed(spec, "S-b").srlgs = {"north"};
  Desk desk(spec);
  EXPECT_EQ(desk.Ask("S", "D", {}, Protection::kSrlg), "blocked");
  EXPECT_THAT(desk.blocked->message, HasSubstr(R"(every route uses risk group "north")"));
}

TEST(Protection, NodesAndRiskGroupsAtOnce) {
  NetworkSpec spec = SpecOf("S-M M-D S-M M-D S-a a-b b-D S-c c-d d-e e-D", 2, 1);
  LinkNamed(spec, "S-M").srlgs = LinkNamed(spec, "a-b").srlgs = {"duct"};
  LinkNamed(spec, "S-M/2").srlgs = {"bridge"};
  LinkNamed(spec, "b-D").srlgs = {"bridge"};
  EXPECT_EQ(Desk(spec).Ask("S", "D", {}, Protection::kSrlg), "S>M>D@0, S>M>D@0");
  EXPECT_EQ(Desk(spec).Ask("S", "D", {}, Protection::kNode), "S>M>D@0, S>a>b>D@0");
  EXPECT_EQ(Desk(spec).Ask("S", "D", {}, Protection::kNodeAndSrlg), "S>M>D@0, S>c>d>e>D@0");
}

TEST(Protection, TwoLegsShareOutTheConverters) {
  // Both legs pass M. The short one can also regenerate at a; the long one cannot.
  NetworkSpec spec = SpecOf("S-a:1 a-M:1 M-D:9 S-M:9 M-D:9", 2, 1);
  spec.reach_km = 10;
  NodeNamed(spec, "M").converters = 1;
  NodeNamed(spec, "a").converters = 1;
  Desk desk(spec);
  desk.policy = Policy::kShortest;
  EXPECT_EQ(desk.Ask("S", "D", {}, Protection::kLink), "S>a@0 a>M>D@0, S>M@0 M>D@0");

  NodeNamed(spec, "a").converters = 0;
  Desk short_of_one(spec);
  EXPECT_EQ(short_of_one.Ask("S", "D", {}, Protection::kLink), "blocked");
  EXPECT_EQ(short_of_one.blocked->reason, BlockReason::kNoConverter);
  EXPECT_THAT(short_of_one.blocked->message, HasSubstr("1 more would do"));
}

TEST(Duplex, IsSymmetricUnlessThatCostsMore) {
  Desk desk(SpecOf("A-B B-C", 4, 1));
  desk.Ask("A", "B");
  EXPECT_EQ(desk.Ask("A", "C", {}, Protection::kNone, true), "A>B>C@1, C>B>A@1");

  // One direction can join a waveband path at B. The other could not leave one there.
  for (const bool symmetric : {false, true}) {
    Desk banded(SpecOf("A-B B-C", 4, 2));
    banded.Ask("A", "C", {}, Protection::kNone, true);
    banded.symmetric = symmetric;
    EXPECT_EQ(banded.Ask("B", "C", {}, Protection::kNone, true),
              symmetric ? "B>C@2, C>B@2" : "B>C@1, C>B@2");
  }
}

TEST(Duplex, SettlesForSymmetricWhenTheBudgetEnds) {
  Desk desk(SpecOf("A-B B-C", 4, 2));
  desk.Ask("A", "C", {}, Protection::kNone, true);
  int64_t budget = 0;
  Query query = desk.Between("B", "C");
  query.directions = Directions::kBoth;
  query.budget = &budget;
  Way way;
  int64_t given = 0;
  do {
    budget = given += 10;
  } while (desk.search.Find(desk.state, query, Policy::kWrwa, way) == SearchResult::kGaveUp);
  EXPECT_EQ(desk.Describe(way.forward) + ", " + desk.Describe(way.reverse), "B>C@2, C>B@2");
}

TEST(Duplex, ASymmetricSiteTakesTwoConverters) {
  NetworkSpec spec = SpecOf("A-B:4 B-C:4 C-D:4", 2, 1);
  spec.reach_km = 8;
  NodeNamed(spec, "B").converters = NodeNamed(spec, "C").converters = 1;
  Desk desk(spec);
  desk.symmetric = true;
  EXPECT_EQ(desk.Ask("A", "D"), "blocked");
  EXPECT_EQ(desk.blocked->reason, BlockReason::kNoConverter);
  EXPECT_EQ(desk.blocked->nodes.size(), 1);
  desk.symmetric = false;
  EXPECT_THAT(desk.Ask("A", "D", {}, Protection::kNone, true),
              testing::AnyOf("A>B@0 B>C>D@0, D>C@0 C>B>A@0", "A>B>C@0 C>D@0, D>C>B@0 B>A@0"));
}

TEST(Duplex, BothDirectionsAvoidALinkThatIsFullInOne) {
  Desk desk(SpecOf(kRing, 1, 1));
  desk.Ask("B", "A");
  EXPECT_EQ(desk.Ask("A", "C", {}, Protection::kNone, true), "A>E>D>C@0, C>D>E>A@0");
  EXPECT_EQ(desk.Ask("A", "B", {}, Protection::kNone, true), "blocked");
  EXPECT_EQ(desk.blocked->reason, BlockReason::kNoWavelength);
}

}  // namespace
}  // namespace bandway::test
