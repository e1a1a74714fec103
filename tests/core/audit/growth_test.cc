#include "core/audit/growth.h"

#include <gmock/gmock.h>

#include "core/audit/upgrades.h"
#include "tests/core/audit/office.h"

namespace bandway::audit {
namespace {

using test::Office;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::Pair;

struct Forecast {
  explicit Forecast(Office& office, GrowthOptions options = {})
      : demand(DemandOf(office.Audit(), {})),
        growth(Grow(*office.subject, demand, options, {})),
        upgrades(TryUpgrades(*office.subject, demand, options, growth, 4, {})) {}

  Demand demand;
  Growth growth;
  std::vector<Upgrade> upgrades;
};

TEST(Growth, GoesOnUntilALinkRunsOut) {
  Office office("A-B B-C", 4);
  office.Light("p", "AB");
  const Forecast forecast(office);
  EXPECT_EQ(forecast.growth.percent, 400);
  EXPECT_EQ(forecast.growth.headroom, 300);
  EXPECT_THAT(forecast.growth.blocked_by_reason, ElementsAre(Pair(BlockReason::kNoWavelength, 1)));
  EXPECT_THAT(forecast.growth.bottlenecks,
              ElementsAre(Bottleneck{LinkId(0), 0.25, 1, 300, 300, 1, 1}));
  EXPECT_EQ(forecast.growth.curve.back().blocked.mean, 1);

  const Forecast modest(office, {.percent = 200});
  EXPECT_EQ(modest.growth.headroom, std::nullopt);
  EXPECT_THAT(modest.upgrades, IsEmpty());
}

TEST(Growth, AProtectedRequestBlamesTheFullLinkAndNotTheOneWithRoom) {
  NetworkSpec spec = test::SpecOf("A-B A-C C-B", 4, 1);
  test::LinkNamed(spec, "C-B").unavailable_wavelengths = {1, 2, 3};
  Office office(spec);
  office.Light("p", "AB", {.protection = Protection::kLink});
  const Forecast forecast(office, {.percent = 200});
  EXPECT_THAT(forecast.growth.bottlenecks, ElementsAre(Bottleneck{LinkId(2), 1, 1, 0, 0, 2, 2}));
  EXPECT_THAT(forecast.upgrades, ElementsAre(Upgrade{LinkId(2), {2, 0}}));
}

TEST(Upgrades, TheMostBlamedNeedNotBuyTheMost) {
  Office office("A-B B-C X-Y", 4);
  for (const char* label : {"a", "b", "c", "d"}) office.Light(label, "AC");
  for (const char* label : {"x", "y", "z"}) office.Light(label, "XY");
  const Forecast forecast(office, {.percent = 100});
  EXPECT_THAT(forecast.growth.blocked_by_run, Each(6));
  ASSERT_EQ(forecast.upgrades.size(), 3);
  EXPECT_EQ(forecast.upgrades[0], (Upgrade{LinkId(2), {2, 0}}));
  EXPECT_EQ(forecast.upgrades[1].gain.mean, 0);  // A-B and B-C help only together.
}

TEST(Upgrades, SayHowManyConvertersWereUsed) {
  NetworkSpec spec = test::SpecOf("A-B:80 B-C:80", 8, 1);
  spec.reach_km = 100;
  test::NodeNamed(spec, "B").converters = 2;
  Office office(spec);
  office.Light("p", "AC", {.symmetric = true});
  const Forecast forecast(office, {.percent = 300});
  EXPECT_EQ(forecast.growth.headroom, 0);
  EXPECT_THAT(forecast.upgrades, ElementsAre(Upgrade{NodeId(1), {3, 0}, 6}));
}

TEST(Upgrades, GiveNoWayRoundAnExclusion) {
  Office office("A-B A-C C-B", 1);
  office.Light("direct", "AB");
  office.Light("round", "AB", {.constraints = SharedConstraints({.exclude_links = {"A-B"}})});
  const auto gain_of_direct = [&](const Demand& demand) {
    const GrowthOptions options = {.percent = 100};
    const Growth growth = Grow(*office.subject, demand, options, {});
    const auto upgrades = TryUpgrades(*office.subject, demand, options, growth, 4, {});
    return std::ranges::find(upgrades, Resource(LinkId(0)), &Upgrade::resource)->gain.mean;
  };
  const Demand demand = DemandOf(office.Audit(), {});
  EXPECT_EQ(gain_of_direct({{demand.requests[0]}}), 1);
  EXPECT_EQ(gain_of_direct({{demand.requests[1]}}), 0);
}

TEST(Demand, KeepsTheTermsOfEachCircuit) {
  NetworkSpec spec = test::SpecOf("A-B A-B A-B", 2, 1);
  spec.signal = {.symbol_rate_gbaud = 32, .modes = {{"slow", 100, 10}, {"fast", 400, 15}}};
  for (LinkSpec& link : spec.links) link.gsnr_ab_db = link.gsnr_ba_db = 20;
  Office office(spec);
  office.policy = Policy::kBalanced;
  office.Light("first", "AB");
  office.Light("second", "BA",
               {.constraints = SharedConstraints({.max_hops = 1, .diverse_from = {{{0, 1}}}}),
                .protection = Protection::kLink,
                .symmetric = true,
                .mode = ModeId{1}});
  const Request request = DemandOf(office.Audit(), {}).requests.at(1);
  EXPECT_EQ(request.source, NodeId(1));
  EXPECT_EQ(*request.constraints, (Constraints{.exclude_links = {"A-B"}, .max_hops = 1}));
  EXPECT_EQ(request.protection, Protection::kLink);
  EXPECT_EQ(request.policy, Policy::kBalanced);
  EXPECT_EQ(request.mode, ModeId{1});
  EXPECT_TRUE(request.symmetric);
}

TEST(Demand, LeavesOutWhatNoCapacityWouldPlace) {
  Office office("A-B B-C", 4);
  office.Light("lit", "AB");
  office.Light("cut off", "BC");
  office.Set("B-C", LinkState::kDown);
  const Forecast forecast(office);
  EXPECT_THAT(forecast.demand.left_out, ElementsAre(CircuitIndex(1)));
  EXPECT_EQ(forecast.growth.headroom, 300);
}

}  // namespace
}  // namespace bandway::audit
