// Requests whose answers can be worked out by hand.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/awkward_networks.h"
#include "tests/support/lab.h"

namespace bandway::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

NetworkSpec Line() { return SpecOf("A-B B-C C-D", 4, 2); }

void PlaceFirstThree(Lab& lab) {
  EXPECT_EQ(lab.Place("A", "D"), "A>B>C>D@0");
  EXPECT_EQ(lab.route.new_links(), 3);
  EXPECT_EQ(lab.Place("B", "D"), "B>C>D@1");
  EXPECT_EQ(lab.route.new_links(), 0);
  EXPECT_EQ(lab.Place("A", "C"), "A>B>C@2");
  EXPECT_EQ(lab.route.new_links(), 2);
}

std::vector<std::string> Cut(const Lab& lab, const Blocked& blocked) {
  std::vector<std::string> cut;
  cut.reserve(blocked.arcs.size());
  for (const ArcId& arc : blocked.arcs) cut.push_back(lab.Describe({&arc, 1}));
  return cut;
}

TEST(WorkedExample, RunsAsTheManualSays) {
  Lab lab(Line());
  PlaceFirstThree(lab);
  EXPECT_EQ(lab.Place("A", "D"), "A>B>C@3 C>D@2");
  EXPECT_EQ(lab.route.new_links(), 1);
  EXPECT_EQ(lab.state.totals().oeo_ports(), 2);
  EXPECT_EQ(lab.state.totals().ooo_ports, 6);

  const Blocked blocked = lab.Explain(lab.Between("A", "B"));
  EXPECT_EQ(blocked.reason, BlockReason::kNoWaveband);
  EXPECT_THAT(Cut(lab, blocked), ElementsAre("A>B"));

  lab.state.Release({.serial = 1});
  EXPECT_EQ(lab.DescribePaths(), "B>C>D#0 A>B>C#1 C>D#1");
  EXPECT_EQ(lab.Place("A", "B"), "A>B@0");
  EXPECT_EQ(lab.route.new_links(), 1);
}

TEST(WorkedExample, StepFourNeedsAConverterAtC) {
  NetworkSpec spec = Line();
  NodeNamed(spec, "C").converters = 0;
  Lab lab(spec);
  PlaceFirstThree(lab);
  const Blocked blocked = lab.Explain(lab.Between("A", "D"));
  EXPECT_EQ(blocked.reason, BlockReason::kNoConverter);
  EXPECT_THAT(blocked.nodes, ElementsAre(*lab.state.network().FindNode("C")));
  EXPECT_THAT(blocked.message, HasSubstr("at \"C\""));
}

TEST(WorkedExample, StepFiveDropsInMidBandWhereNodesCan) {
  NetworkSpec spec = Line();
  spec.mid_band_drop = true;
  Lab lab(spec);
  EXPECT_EQ(lab.Place("A", "D"), "A>B>C>D@0");
  EXPECT_EQ(lab.Place("B", "D"), "B>C>D@1");
  EXPECT_EQ(lab.Place("A", "C"), "A>B>C@2");
  EXPECT_EQ(lab.Place("A", "D"), "A>B>C@3 C>D@2");
  EXPECT_EQ(lab.Place("A", "B"), "A>B@1");
  EXPECT_EQ(lab.route.new_links(), 0);
}

TEST(Wrwa, RidesPastTheDestinationAndComesBack) {
  Lab lab(SpecOf("A-B B-C", 2, 2));
  EXPECT_EQ(lab.Place("A", "C"), "A>B>C@0");
  EXPECT_EQ(lab.Place("A", "B"), "A>B>C@1 C>B@0");
}

TEST(Wrwa, UsesEachOfTwoParallelLinksAndEachDirection) {
  Lab lab(SpecOf("A-B A-B", 1, 1));
  for (const char* source : {"A", "A", "B", "B"}) {
    EXPECT_NE(lab.Place(source, *source == 'A' ? "B" : "A"), "blocked");
  }
  const Blocked blocked = lab.Explain(lab.Between("A", "B"));
  EXPECT_EQ(blocked.reason, BlockReason::kNoWavelength);
  EXPECT_THAT(blocked.message, HasSubstr("\"A-B\", \"A-B/2\""));
}

TEST(Wrwa, FillsEveryWavelengthInOrderAtEveryWidth) {
  for (const auto& [wavelengths, band_size] : std::vector<std::pair<int, int>>{
           {1, 1}, {64, 1}, {65, 1}, {195, 3}, {512, 1}, {1024, 1}, {1024, 8}, {1024, 1024}}) {
    Lab lab(SpecOf("A-B B-C", wavelengths, band_size));
    for (int w = 0; w < wavelengths; ++w) {
      ASSERT_EQ(lab.Find(lab.Between("A", "C")), SearchResult::kFound);
      ASSERT_EQ(lab.Describe(lab.route), "A>B>C@" + std::to_string(w));
      lab.state.Place(lab.route);
    }
    EXPECT_EQ(lab.Place("A", "C"), "blocked") << wavelengths << " in bands of " << band_size;
  }
}

TEST(Wrwa, RegeneratesWithinReach) {
  NetworkSpec spec = SpecOf("A-B:600 B-C:400 C-D:600 D-E:1001", 4, 2);
  spec.reach_km = 1000;
  NodeNamed(spec, "B").converters = 0;
  Lab lab(spec);
  EXPECT_EQ(lab.Place("A", "D"), "A>B>C@0 C>D@0");
  const Blocked blocked = lab.Explain(lab.Between("A", "E"));
  EXPECT_EQ(blocked.reason, BlockReason::kConstraints);
  EXPECT_THAT(blocked.message, HasSubstr("reach_km 1000; the least that would do is 1001"));
}

// The only converter is at C, and both the way there and the way on cross from A to B.
NetworkSpec Clash(const std::string& more_links) {
  NetworkSpec spec = SpecOf("S-A A-B B-C C-A B-T " + more_links, 2, 2);
  for (NodeSpec& node : spec.nodes) node.converters = node.name == "C" ? 1 : 0;
  for (const char* link : {"S-A", "B-C"}) LinkNamed(spec, link).unavailable_wavelengths = {1};
  for (const char* link : {"C-A", "B-T"}) LinkNamed(spec, link).unavailable_wavelengths = {0};
  return spec;
}

TEST(Wrwa, NeverSetsUpOneBandTwiceOnAnArc) {
  EXPECT_EQ(Lab(Clash("")).Place("S", "T"), "blocked");
  EXPECT_THAT(Lab(Clash("A-X X-B")).Place("S", "T"),
              testing::AnyOf("S>A>X>B>C@0 C>A>B>T@1", "S>A>B>C@0 C>A>X>B>T@1"));
}

TEST(Wrwa, SaysSoWhenItGivesUp) {
  Lab lab(Clash("A-X X-B"));
  Query query = lab.Between("S", "T");
  int64_t budget = 100;
  query.budget = &budget;
  EXPECT_EQ(lab.Explain(query).reason, BlockReason::kSearchLimit);
}

TEST(Explain, NamesTheSmallerCutAndNoDeadEnds) {
  Lab lab(SpecOf("S-X S-A S-B A-M B-M M-T", 1, 1));
  for (const char* neighbour : {"X", "A", "B"}) lab.Place("S", neighbour);
  EXPECT_THAT(Cut(lab, lab.Explain(lab.Between("S", "T"))), ElementsAre("S>A", "S>B"));
  lab.Place("M", "T");
  EXPECT_THAT(Cut(lab, lab.Explain(lab.Between("S", "T"))), ElementsAre("M>T"));
}

TEST(Explain, TellsIslandsFromFullLinks) {
  Lab lab(SpecOf("A-B C-D", 1, 1));
  EXPECT_EQ(lab.Explain(lab.Between("A", "D")).reason, BlockReason::kNoRoute);
}

#ifdef __SANITIZE_ADDRESS__
extern "C" int __sanitizer_install_malloc_and_free_hooks(  // NOLINT: AddressSanitizer's own.
    void (*on_malloc)(const volatile void*, size_t), void (*on_free)(const volatile void*));
int64_t allocations = 0;

TEST(Wrwa, AllocatesNothing) {
  __sanitizer_install_malloc_and_free_hooks([](const volatile void*, size_t) { ++allocations; },
                                            [](const volatile void*) {});
  Lab lab(SpecOf("A-B B-C C-D D-E E-F F-G G-H H-A B-F", 12, 3));
  lab.route.arcs.reserve(100);
  lab.route.segments.reserve(10);
  Dice dice(1);
  for (int request = 0; request < 300; ++request) {
    const auto [source, destination] = dice.Ends(lab.state.network());
    const int64_t before = allocations;
    const SearchResult result = lab.Find({source, destination});
    ASSERT_EQ(allocations, before);
    if (result == SearchResult::kFound) lab.state.Place(lab.route);
  }
  EXPECT_GT(allocations, 0) << "placing allocates, so the hook should have seen something";
  EXPECT_GT(lab.state.totals().conversions, 0);
}
#endif

}  // namespace
}  // namespace bandway::test
