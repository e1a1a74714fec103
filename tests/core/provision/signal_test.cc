// Worked examples of signal quality: the formula, where the light is regenerated, and ageing.
#include <gmock/gmock.h>

#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "tests/core/provision/desk.h"

namespace bandway::test {
namespace {

constexpr ModeId k200G = ModeId(1);
constexpr ModeId k400G = ModeId(2);

// Each link has 22 dB. One, two and three in a row give 21.361, 18.626 and 16.939 dB with the ends,
// so with the margin the modes span four links, two, and one.
NetworkSpec NoisySpec(absl::string_view links) {
  NetworkSpec spec = SpecOf(links, 4, 1);
  spec.signal = {32, 30, 1, {{"100G", 100, 14}, {"200G", 200, 17}, {"400G", 400, 20}}};
  for (LinkSpec& link : spec.links) link.gsnr_ab_db = link.gsnr_ba_db = 22;
  return spec;
}

NetworkUpdate Ageing(const char* link, double gsnr_ab_db) {
  return {.corrections = {{link, {.gsnr_ab_db = gsnr_ab_db}}}};
}

TEST(SignalQuality, FollowsTheFormula) {
  const auto network = Build(NoisySpec("A-B"));
  const Signal& signal = *network->signal();
  const Noise one = network->noise(ArcId(0));
  EXPECT_EQ(signal.GsnrDb(one), 21.361);
  EXPECT_EQ(signal.GsnrDb(2 * one), 18.626);
  EXPECT_EQ(signal.SpareDb(2 * one, k200G), 0.626);
  EXPECT_EQ(signal.SpareDb(2 * one, k400G), -2.374);
  EXPECT_EQ(signal.SpareDb(signal.most_noise(k200G), k200G), 0);
  EXPECT_EQ(signal.SpareDb(signal.most_noise(k200G) + 1, k200G), -0.001);
  EXPECT_EQ(signal.FastestMode(2 * one), k200G);
  EXPECT_EQ(signal.FastestMode(5 * one), std::nullopt);
  EXPECT_TRUE(std::isfinite(signal.GsnrDb(one << 20)));
}

TEST(SignalQuality, RefusesWhatCannotBeEnforced) {
  const std::vector<std::pair<std::function<void(NetworkSpec&)>, const char*>> faults = {
      {[](auto& it) { it.signal.reset(); }, "has a GSNR, but the network has no signal"},
      {[](auto& it) { it.links[0].gsnr_ba_db.reset(); }, "has no gsnr_ba_db"},
      {[](auto& it) { it.links[0].gsnr_ab_db = NAN; }, "outside -10 to 100"},
      {[](auto& it) { it.signal->symbol_rate_gbaud = 0; }, "outside 1 to 500"},
      {[](auto& it) { it.signal->symbol_rate_gbaud = 64; }, "does not fit channels of 50 GHz"},
      {[](auto& it) { it.signal->margin_db = -1; }, "outside 0 to 30"},
      {[](auto& it) { it.signal->modes.clear(); }, "there are 0 modes"},
      {[](auto& it) { it.signal->modes[1].name = "100G"; }, "two modes are named"},
      {[](auto& it) { it.signal->modes[1].rate_gbps = 0; }, "needs a rate_gbps"},
      {[](auto& it) { it.signal->modes[1].required_gsnr_db.reset(); }, "needs a required_gsnr_db"},
      {[](auto& it) { it.signal->ends_gsnr_db = 21; }, "a segment's ends alone give 21"}};
  for (const auto& [spoil, message] : faults) {
    NetworkSpec spec = NoisySpec("A-B");
    spoil(spec);
    EXPECT_THAT(Network::Create(spec).status().ToString(), testing::HasSubstr(message));
  }
  EXPECT_TRUE(absl::IsFailedPrecondition(Build(SpecOf("A-B", 1, 1))->FindMode("100G").status()));
  EXPECT_THAT(Build(NoisySpec("A-B"))->FindMode("400g").status().ToString(),
              testing::HasSubstr("did you mean \"400G\""));
}

TEST(SignalQuality, AFasterModeIsRegeneratedMoreOften) {
  Desk desk(NoisySpec("A-B B-C C-D D-E"));
  EXPECT_EQ(desk.Ask("A", "E"), "A>B>C>D>E@0");
  desk.mode = k200G;
  EXPECT_EQ(desk.Ask("A", "E"), "A>B>C@1 C>D>E@1");
  desk.mode = k400G;
  EXPECT_EQ(desk.Ask("A", "E"), "A>B@2 B>C@2 C>D@2 D>E@2");
}

TEST(SignalQuality, TheWayBackCountsToo) {
  NetworkSpec spec = NoisySpec("A-B B-C");
  LinkNamed(spec, "B-C").gsnr_ba_db = 20;
  Desk desk(spec);
  desk.mode = k200G;
  EXPECT_EQ(desk.Ask("A", "C", {}, Protection::kNone, true), "A>B>C@0, C>B@0 B>A@0");
  desk.symmetric = true;
  EXPECT_EQ(desk.Ask("A", "C"), "A>B@1 B>C@1, C>B@1 B>A@1");
}

TEST(SignalQuality, ABlockSaysWhatWouldFit) {
  NetworkSpec spec = NoisySpec("A-B B-C C-D");
  NodeNamed(spec, "B").converters = 0;
  LinkNamed(spec, "C-D").gsnr_ab_db = 16;
  Desk desk(spec);
  desk.mode = k400G;
  ASSERT_EQ(desk.Ask("A", "C"), "blocked");
  EXPECT_EQ(desk.blocked->reason, BlockReason::kNoConverter);
  EXPECT_THAT(
      desk.blocked->message,
      testing::EndsWith("too much noise for mode \"400G\", which needs 21 dB with the "
                        "margin; the best GSNR to be had is 18.626 dB, and the fastest mode "
                        "that fits is \"200G\""));
  ASSERT_EQ(desk.Ask("A", "D"), "blocked");
  EXPECT_EQ(desk.blocked->reason, BlockReason::kNoise);
  EXPECT_THAT(desk.blocked->message,
              testing::EndsWith("15.83 dB, and the fastest mode that fits is \"100G\""));
}

TEST(SignalQuality, AnAgedFibreIsAViolationThatAMoveMends) {
  Desk desk(NoisySpec("A-B B-C A-D D-E E-C"));
  desk.mode = k200G;
  ASSERT_EQ(desk.Ask("A", "C"), "A>B>C@0");
  EXPECT_THAT(desk.Update(Ageing("A-B", 21.5)), testing::IsEmpty());
  ASSERT_EQ(desk.Update(Ageing("A-B", 17)).size(), 1);
  EXPECT_EQ(*desk.Lit(1).violations,
            (Violations{{ViolationKind::kNoise,
                         "its segment from \"A\" has a GSNR of 15.593 dB, and mode \"200G\" needs "
                         "18 with the margin"}}));
  EXPECT_THAT(desk.MoveTo(1, "A>D>E>C@0"), testing::HasSubstr("has a GSNR of 16.939 dB"));
  EXPECT_THAT(desk.Move(1), testing::AnyOf("A>D>E@0 E>C@0", "A>D@0 D>E>C@0"));
}

TEST(SignalQuality, NobodyGoesHomeToTooMuchNoise) {
  Desk desk(NoisySpec("A-B A-C C-B"));
  desk.mode = k400G;
  ASSERT_EQ(desk.Ask("A", "B"), "A>B@0");
  EXPECT_EQ(desk.Set("A-B", LinkState::kDown, /*restore=*/true), "A>C@0 C>B@0");
  desk.Update(Ageing("A-B", 21));
  desk.Set("A-B", LinkState::kUp);
  EXPECT_THAT(desk.SendHome({{0, 1}}), testing::HasSubstr("mode \"400G\" needs 21"));
  EXPECT_EQ(desk.Update(1, {.mode = k200G}), "A>C@0 C>B@0");
  EXPECT_EQ(desk.SendHome({{0, 1}}), "A>B@0; ");
  EXPECT_THAT(desk.Update(1, {.mode = k400G}), testing::HasSubstr("mode \"400G\" needs 21"));
}

TEST(SignalQuality, ALitNetworkCanBeGivenSignalData) {
  Desk desk(SpecOf("A-B B-C", 4, 1));
  ASSERT_EQ(desk.Ask("A", "C"), "A>B>C@0");
  NetworkUpdate update = {.signal = NoisySpec("A-B").signal};
  std::swap(update.signal->modes[0], update.signal->modes[2]);
  EXPECT_THAT(UpdateNetwork(desk.state.ToSnapshot(), update).status().ToString(),
              testing::HasSubstr("has no gsnr_ab_db"));
  for (const char* link : {"A-B", "B-C"}) {
    update.corrections.push_back({link, {.gsnr_ab_db = 22, .gsnr_ba_db = 22}});
  }
  desk.Update(update);
  EXPECT_TRUE(desk.Lit(1).Violates(ViolationKind::kNoise));

  update = {.signal = NoisySpec("A-B").signal};
  desk.Update(update);
  EXPECT_EQ(desk.Lit(1).mode, k400G);
  update.signal->modes.pop_back();
  EXPECT_THAT(UpdateNetwork(desk.state.ToSnapshot(), update).status().ToString(),
              testing::HasSubstr("set_signal leaves out mode \"400G\""));
}

TEST(SignalQuality, TheCheckerJudgesIt) {
  Desk desk(NoisySpec("A-B B-C"));
  ASSERT_EQ(desk.Ask("A", "C", {}, Protection::kNone, true), "A>B>C@0, C>B>A@0");
  Snapshot snapshot = desk.state.ToSnapshot();
  snapshot.lightpaths[0].mode = k200G;
  EXPECT_THAT(CheckTerms(snapshot).ToString(), testing::HasSubstr("its mode is not that of"));
  for (Lightpath& lightpath : snapshot.lightpaths) lightpath.mode = k400G;
  EXPECT_THAT(CheckTerms(snapshot).ToString(), testing::HasSubstr("a GSNR of 18.626 dB"));
  snapshot.lightpaths[0].mode = ModeId(3);
  EXPECT_THAT(CheckRules(snapshot).ToString(), testing::HasSubstr("not one of the network's"));
}

}  // namespace
}  // namespace bandway::test
