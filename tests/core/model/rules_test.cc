// The checker judges every other test, so each way to be illegal is tried on it here.
#include "core/check/rules.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/lab.h"

namespace bandway::test {
namespace {

using ::testing::HasSubstr;

// Paths: A>B>C>D#0, A>B>C#1, C>D#1. Lightpaths: A>B>C>D@0, B>C>D@1, A>B>C@2, A>B>C@3 C>D@2.
class RulesTest : public testing::Test {
 protected:
  RulesTest() {
    Lab lab(spec);
    lab.Place("A", "D");
    lab.Place("B", "D");
    lab.Place("A", "C");
    lab.Place("A", "D");
    paths = lab.state.ToSnapshot().waveband_paths;
    lightpaths = lab.state.ToSnapshot().lightpaths;
  }

  std::string Verdict() const {
    const absl::Status status = CheckRules({Build(spec), paths, lightpaths});
    return status.ok() ? "legal" : std::string(status.message());
  }

  NetworkSpec spec = SpecOf("A-B:10 B-C:10 C-D:10", 4, 2);
  std::vector<WavebandPath> paths;
  std::vector<Lightpath> lightpaths;
};

TEST_F(RulesTest, AcceptsALegalState) { EXPECT_EQ(Verdict(), "legal"); }

TEST_F(RulesTest, BandInTwoPaths) {
  paths[2].band = 0;
  EXPECT_EQ(Verdict(),
            "waveband path wp-0-3: band 0 on link \"C-D\" from \"C\" belongs to another waveband "
            "path (rule 1)");
}

TEST_F(RulesTest, WavelengthTwice) {
  lightpaths[1].route.segments[0].wavelength = 0;
  EXPECT_THAT(Verdict(), HasSubstr("carries another segment (rule 2)"));
}

TEST_F(RulesTest, WavelengthOutsideItsBand) {
  for (const int wavelength : {-1, 2, 4}) {
    lightpaths[1].route.segments[0].wavelength = wavelength;
    EXPECT_THAT(Verdict(), HasSubstr("is not in band 0"));
  }
}

TEST_F(RulesTest, UnavailableWavelength) {
  LinkNamed(spec, "C-D").unavailable_wavelengths = {1};
  EXPECT_THAT(Verdict(), HasSubstr("wavelength 1 is unavailable"));
}

TEST_F(RulesTest, OnlyALastSegmentMayDropAndOnlyWhereNodesCan) {
  lightpaths[1].route.arcs.pop_back();
  lightpaths[1].route.segments[0].hops = 1;
  EXPECT_THAT(Verdict(), HasSubstr("before its end (rule 3)"));
  spec.mid_band_drop = true;
  EXPECT_EQ(Verdict(), "legal");
  lightpaths[1].route.arcs.push_back(paths[2].arcs[0]);
  lightpaths[1].route.segments.push_back({paths[2].id, 3, 1});
  EXPECT_THAT(Verdict(), HasSubstr("before its end (rule 3)"));
}

TEST_F(RulesTest, SegmentOffItsPath) {
  lightpaths[3].route.segments[1].path = paths[1].id;
  EXPECT_THAT(Verdict(), HasSubstr("strays"));
}

TEST_F(RulesTest, DarkFirstArc) {
  lightpaths.erase(lightpaths.begin());
  EXPECT_THAT(Verdict(), HasSubstr("first link (rule 4)"));
}

TEST_F(RulesTest, DarkLastArc) {
  spec.mid_band_drop = true;
  for (const int i : {0, 1}) {
    lightpaths[i].route.arcs.pop_back();
    --lightpaths[i].route.segments[0].hops;
  }
  EXPECT_THAT(Verdict(), HasSubstr("last link (rule 4)"));
}

TEST_F(RulesTest, Converters) {
  NodeNamed(spec, "C").converters = 1;
  EXPECT_EQ(Verdict(), "legal");
  NodeNamed(spec, "C").converters = 0;
  EXPECT_THAT(Verdict(), HasSubstr("(rule 5)"));
}

TEST_F(RulesTest, Reach) {
  spec.reach_km = 30;
  EXPECT_EQ(Verdict(), "legal");
  spec.reach_km = 29.999;
  EXPECT_THAT(Verdict(), HasSubstr("past the reach"));
}

TEST_F(RulesTest, RecordsThatMakeNoSense) {
  const std::vector<std::pair<std::function<void()>, const char*>> cases = {
      {[&] { paths[1].id = paths[0].id; }, "missing or repeated"},
      {[&] { lightpaths[1].id = lightpaths[0].id; }, "missing or repeated"},
      {[&] { paths[0].band = 2; }, "no band 2"},
      {[&] { paths[0].arcs.clear(); }, "no links"},
      {[&] { paths[0].arcs[1] = ArcId(99); }, "unknown"},
      {[&] { std::swap(paths[0].arcs[0], paths[0].arcs[1]); }, "does not continue"},
      {[&] { paths[2].arcs.push_back(Reverse(paths[2].arcs[0])); }, "passes \"C\" twice"},
      {[&] { lightpaths[0].route.segments[0].hops = 4; }, "do not add up"},
      {[&] { lightpaths[0].route.segments.clear(); }, "do not add up"},
      {[&] { lightpaths[0].route.segments[0].path.serial = 9; }, "no waveband path wp-0-9"},
  };
  const auto legal = std::pair(paths, lightpaths);
  for (const auto& [damage, complaint] : cases) {
    std::tie(paths, lightpaths) = legal;
    damage();
    EXPECT_THAT(Verdict(), HasSubstr(complaint));
  }
}

}  // namespace
}  // namespace bandway::test
