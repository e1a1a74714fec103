#include "core/audit/findings.h"

#include <gmock/gmock.h>

#include "tests/core/audit/office.h"

namespace bandway::audit {
namespace {

using test::Office;
using ::testing::ElementsAre;
using ::testing::FieldsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Optional;

constexpr CircuitIndex kOnly(0);
constexpr LegName kWorking = {kOnly, false};

Findings FindingsOf(Office& office, Thresholds thresholds = {}) {
  return LookOver(office.Audit(), thresholds, {});
}

TEST(Findings, ASoundCircuitHasNone) {
  Office office(test::kRing, 1);
  office.Light("p", "AB", {.protection = Protection::kNode, .symmetric = true});
  EXPECT_EQ(FindingsOf(office), Findings());  // Its backup is long, but none is shorter.
}

TEST(Findings, LegsShareWhatTheirProtectionAllows) {
  NetworkSpec spec = test::SpecOf("A-M A-M M-B M-B", 1, 1);
  spec.links[0].srlgs = spec.links[1].srlgs = {"duct"};
  Office office(spec);
  office.Light("p", "AB", {.protection = Protection::kLink});
  const Findings findings = FindingsOf(office);
  EXPECT_THAT(findings.shared_risks, ElementsAre(SharedRisk{kOnly, CutKind::kNode, "M", true},
                                                 SharedRisk{kOnly, CutKind::kSrlg, "duct", true}));
  EXPECT_THAT(findings.faults, IsEmpty());
}

TEST(Findings, ACorrectionMakesAViolation) {
  Office office("A-B A-B", 1);
  office.Light("p", "AB", {.protection = Protection::kSrlg});
  const LinkCorrection in_duct = {.srlgs = std::vector<std::string>{"duct"}};
  office.Update({.corrections = {{"A-B", in_duct}, {"A-B/2", in_duct}}});
  const Findings findings = FindingsOf(office);
  EXPECT_THAT(findings.shared_risks, ElementsAre(SharedRisk{kOnly, CutKind::kSrlg, "duct", false}));
  EXPECT_THAT(findings.faults,
              ElementsAre(FieldsAre(kOnly, Fault::Kind::kViolation, ViolationKind::kNotDisjoint,
                                    HasSubstr("duct"))));
}

TEST(Findings, LegsThatAreDownOrGone) {
  Office office("A-B A-B", 1);
  office.Light("p", "AB", {.protection = Protection::kLink});
  office.Set("A-B/2", LinkState::kDown);
  EXPECT_THAT(
      FindingsOf(office).faults,
      ElementsAre(
          Fault{kOnly, Fault::Kind::kLegDown, {}, "link \"A-B/2\" is down under its backup leg"}));
  office.state.Release({0, 2});
  EXPECT_EQ(FindingsOf(office).faults.at(0).kind, Fault::Kind::kLegMissing);
  office.Set("A-B", LinkState::kDown);
  EXPECT_EQ(FindingsOf(office).faults.at(0).kind, Fault::Kind::kDown);
}

TEST(Findings, ARestoredCircuitIsAwayOnADetour) {
  Office office("A-B:100 A-C:150 C-B:150", 1);
  office.Light("p", "AB");
  office.Set("A-B", LinkState::kDown, /*restore=*/true);
  const Findings findings = FindingsOf(office);
  EXPECT_THAT(findings.away,
              ElementsAre(FieldsAre(kWorking, 300, 100, Optional(HasSubstr("A-B")))));
  EXPECT_THAT(findings.detours, ElementsAre(Detour{kWorking, 300, 100}));
  EXPECT_THAT(FindingsOf(office, {.detour = 3.1}).detours, IsEmpty());

  office.Set("A-B", LinkState::kUp);
  EXPECT_THAT(FindingsOf(office).away, ElementsAre(AwayLeg{kWorking, 300, 100}));
}

TEST(Findings, ADetourIsInHopsWithoutLengthsAndNoneIfItWasAskedFor) {
  Office office("A-B A-C C-B", 1);
  office.Light("asked", "BA", {.constraints = SharedConstraints({.via_nodes = {"C"}})});
  office.Light("direct", "AB");
  office.Light("forced", "AB");
  EXPECT_THAT(FindingsOf(office).detours, ElementsAre(Detour{{CircuitIndex(2)}, 2, 1}));
}

TEST(Findings, TheNoisierDirectionIsShortOfGsnr) {
  NetworkSpec spec = test::SpecOf("A-B", 1, 1);
  spec.signal = {
      .symbol_rate_gbaud = 32, .margin_db = 2, .modes = {{"slow", 100, 10}, {"fast", 400, 17.5}}};
  spec.links[0].gsnr_ab_db = 25;
  spec.links[0].gsnr_ba_db = 20;
  Office office(spec);
  office.Light("p", "AB", {.symmetric = true, .mode = ModeId{1}});
  const std::vector<WeakSignal> weak = FindingsOf(office).weak_signals;
  ASSERT_EQ(weak.size(), 1);
  EXPECT_EQ(office.state.network().node(weak[0].from).name, "B");
  EXPECT_NEAR(weak[0].spare_db, 0.5, 0.002);
  EXPECT_THAT(FindingsOf(office, {.spare_db = 0.4}).weak_signals, IsEmpty());
}

}  // namespace
}  // namespace bandway::audit
