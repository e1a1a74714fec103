// The units of lengths, and lengths and grids that are unlikely.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "tests/core/readers/readings.h"

namespace bandway::test {
namespace {

using ::testing::HasSubstr;

TEST(Units, FollowTheNumberOrHaveAColumn) {
  const char* const outline = "A|B; A-B=4.2";
  ExpectReadings({
      {"from,to,length\nA,B,4200 m\n", outline},
      {"from;to;length_m\nA;B;4,2 KM\n", outline},
      {"from,to,length,Units\nA,B,4200,metres\n", outline},
      {"from,to,unit of length,length\nA,B,m,4200\n", outline},
      {"from,to,length,unit\nA,B,4.2,Gbps\n", outline, "the column \"unit\" is not used"},
      {"from,to,length,length_unit\nA,B,4.2,\n", outline, "f:2: this length has no unit"},
      {"from,to,Length (ft)\nA,B,10000\n", "A|B; A-B=3.048"},
      {"A B 4200m\n", outline},
      {"A B 4200 m\n", outline},
      {"A B 4,2km\n", outline},
      {"# source target length_m\nA B 4200\n", outline},
      {"A B {'length': 4200, 'unit': 'm'}\n", outline},
      {Gml("edge [ source 1 target 2 length \"4200 m\" ]"), outline},
      {Gml("edge [ source 1 target 2 length 4200 ] length_unit \"m\""), outline},
      {GraphMl({{"length_units", "m"}, {"distance", "4200"}}), outline},
      {NodeLink(R"("length": 4200, "length_km": 4.2, "length_unit": "m")"), outline},
  });
  ExpectErrors({
      {"from,to,length\nA,B,4 furlongs\n", "f:2: the length \"4 furlongs\" is not a number"},
      {"from,to,length,length_unit\nA,B,4,yd\n", "f:2: \"yd\" is no unit of length"},
      {"from,to,length_km,unit\nA,B,4,m\n", "f:2: the unit \"m\" is not that of the column"},
      {NodeLink(R"("length": 4, "length_unit": "yd")"), "f:1: \"yd\" is no unit of length"},
  });
}

TEST(Units, MayBeGivenByTheUser) {
  ExpectReadings({{"A B 4200\n", "A|B; A-B=4.2"},
                  {"from,to,length\nA,B,4200\n", "A|B; A-B=4.2"},
                  {NodeLink(R"("length": 4200)"), "A|B; A-B=4.2"}},
                 "unit=m");
  const char* const idle = "f: --columns unit does not apply";
  ExpectErrors(
      {{"A B\n", idle}, {"from,to,km\nA,B,4\n", idle}, {NodeLink(R"("length_km": 4)"), idle}},
      "unit=m");
}

TEST(Lengths, ThatAreAbsurdBesideTheCoordinatesGetAWarning) {
  const auto apart_1112_km = [](int length) {
    return absl::StrCat(R"({"nodes": [{"name": "A", "latitude": 10, "longitude": 5},)",
                        R"({"name": "B", "latitude": 20, "longitude": 5}],)",
                        R"("links": [{"name": "L", "a": "A", "b": "B", "length_km": )", length,
                        "}]}");
  };
  ExpectReadings({
      {apart_1112_km(1000), "A|B; L=1000"},
      {apart_1112_km(5000), "A|B; L=5000"},
      {apart_1112_km(999'999), "A|B; L=999999", "1112 km apart; the lengths may be in metres"},
      {apart_1112_km(720), "A|B; L=720", "the lengths may be in miles"},
      {apart_1112_km(1), "A|B; L=1", "f: the length of link \"L\" is 1 km, but the coordinates"},
  });
}

TEST(Grids, AreOverriddenAndWarnedOfPastTheCBand) {
  const auto said = [](const NetworkOverrides& overrides) {
    const absl::StatusOr<LoadedNetwork> loaded = ParseNetwork("A B\n", "f", overrides);
    return loaded.ok() ? absl::StrJoin(loaded->warnings, "\n") : Outline(loaded);
  };
  EXPECT_EQ(said({.wavelengths = 88}), "");
  EXPECT_EQ(said({.wavelengths = 96}),
            "f: the channels run from 191700 to 196450 GHz, past the usual C-band of 191300 to "
            "196100; --first-channel-ghz 191300 would fit them");
  EXPECT_EQ(said({.wavelengths = 96, .first_channel_ghz = 191'300}), "");
  EXPECT_EQ(said({.wavelengths = 96, .first_channel_ghz = 191'350}), "");
  EXPECT_THAT(said({.first_channel_ghz = 191'250}), HasSubstr("would fit them"));
  EXPECT_THAT(said({.spacing_ghz = 100}),
              HasSubstr("no grid at a spacing of 100 GHz fits more than 49"));
  EXPECT_THAT(said({.spacing_ghz = 40}), ::testing::StartsWith("--spacing-ghz: 40 GHz is not"));
  EXPECT_THAT(said({.first_channel_ghz = 191'301}),
              ::testing::StartsWith("--first-channel-ghz: 191301"));
}

}  // namespace
}  // namespace bandway::test
