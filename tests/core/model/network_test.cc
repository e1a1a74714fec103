// Networks, the names in them, and ids.
#include "core/network/network.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "core/state/id.h"
#include "core/text/unicode.h"
#include "tests/support/lab.h"

namespace bandway::test {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::StartsWith;

TEST(Network, RefusesEachBadFieldByName) {
  using Spec = NetworkSpec;
  const std::vector<std::pair<void (*)(Spec&), const char*>> cases = {
      {[](Spec& s) { s.band_size = 3; }, "band_size: a band size of 3 does not divide the 8"},
      {[](Spec& s) { s.band_size = 0; }, "band_size: "},
      {[](Spec& s) { s.wavelengths = 0; }, "wavelengths: "},
      {[](Spec& s) { s.wavelengths = 1026; }, "wavelengths: 1026 wavelengths is outside 1 to 1024"},
      {[](Spec& s) { s.grid.spacing_ghz = 30; }, "grid.spacing_ghz: "},
      {[](Spec& s) { s.grid.first_channel_ghz = 193.1; }, "grid.first_channel_ghz: "},
      {[](Spec& s) { s.reach_km = 0; }, "reach_km: "},
      {[](Spec& s) { s.reach_km = 100; }, "links[0].length_km: link \"Faro-Porto\" has no length"},
      {[](Spec& s) { s.nodes.clear(); }, "nodes: the network has no nodes"},
      {[](Spec& s) { s.nodes.resize(50'001); }, "nodes: the network has 50001 nodes; the limit"},
      {[](Spec& s) { s.links.resize(100'001); }, "links: the network has 100001 links; the limit"},
      {[](Spec& s) { s.nodes[1].name = "Faro"; }, "nodes[1].name: two nodes are named \"Faro\""},
      {[](Spec& s) { s.nodes[1].name = ""; }, "nodes[1].name: the name is missing"},
      {[](Spec& s) { s.nodes[1].name = "a\nb"; }, "nodes[1].name: the name \"a\\u000ab\" holds"},
      {[](Spec& s) { s.nodes[1].name = "Z\xfcrich"; }, "nodes[1].name: the name \"Z\\xfcrich\""},
      {[](Spec& s) { s.nodes[1].name.resize(257, 'x'); }, "nodes[1].name: the name has 257 bytes"},
      {[](Spec& s) { s.nodes[0].converters = -1; }, "nodes[0].converters: "},
      {[](Spec& s) { s.nodes[0].latitude = 1; }, "nodes[0].latitude: node \"Faro\" needs both"},
      {[](Spec& s) { s.nodes[0].latitude = s.nodes[0].longitude = 91; }, "nodes[0].latitude: 91"},
      {[](Spec& s) { s.links[1].name = "Faro-Porto"; }, "links[1].name: two links"},
      {[](Spec& s) { s.links[0].b = "Faro"; }, "links[0].b: link \"Faro-Porto\" joins"},
      {[](Spec& s) { s.links[0].b = "Prto"; },
       "links[0].b: link \"Faro-Porto\" ends at \"Prto\", but no node has that name; did you mean "
       "\"Porto\"?"},
      {[](Spec& s) { s.links[0].length_km = NAN; }, "links[0].length_km: "},
      {[](Spec& s) { s.links[0].unavailable_wavelengths = {8}; }, "links[0].unavailable_wave"},
      {[](Spec& s) { s.links[0].srlgs = {""}; }, "links[0].srlgs: "},
  };
  for (const auto& [spoil, message] : cases) {
    Spec spec = SpecOf("Faro-Porto Porto-Braga", 8, 2);
    spoil(spec);
    EXPECT_THAT(std::string(Network::Create(spec).status().message()), StartsWith(message));
  }
}

TEST(Network, FindsNamesHoweverTheirAccentsAreWritten) {
  const auto network = Build(SpecOf("Zu\u0308rich-Gen\u00e8ve", 8, 2));
  EXPECT_EQ(network->node(NodeId(0)).name, "Z\u00fcrich");
  EXPECT_EQ(*network->FindNode("Z\u00fcrich"), NodeId(0));
  EXPECT_EQ(*network->FindNode("Gene\u0300ve"), NodeId(1));
  EXPECT_EQ(network->FindNode("Zurich").status(),
            absl::NotFoundError("no node is named \"Zurich\"; did you mean \"Z\u00fcrich\"?"));
}

TEST(Network, KnowsLengthsOnlyWhereTheyAreGiven) {
  const auto network = Build(SpecOf("A-B:0.1 B-C:0.2 C-D E-F", 8, 2));
  EXPECT_EQ(network->Length(std::vector{ArcId(0), ArcId(2)}), 300);
  EXPECT_EQ(network->Length(std::vector{ArcId(2), ArcId(4)}), std::nullopt);
  EXPECT_EQ(network->component_count(), 2);
  EXPECT_EQ(network->frequency_ghz(3), 191'850);
}

TEST(NearNames, SuggestsTyposAndNothingFarOff) {
  const NearNames names({"Berlin", "Bern", "Frankfurt am Main", "Oslo"});
  EXPECT_THAT(names.Find("Berlni"), ElementsAre("Berlin", "Bern"));
  EXPECT_THAT(names.Find("BERN"), ElementsAre("Bern"));
  EXPECT_THAT(names.Find("frankfurt"), ElementsAre("Frankfurt am Main"));
  EXPECT_THAT(names.Find("Madrid"), IsEmpty());
  EXPECT_THAT(names.Find(""), IsEmpty());
}

TEST(NearNames, SuggestsALinkThatWasNamedFromItsOtherEnd) {
  const NearNames names({"Lisbon-Porto", "Porto-Madrid", "Saint-Malo-Rennes"});
  EXPECT_THAT(names.Find("Porto-Lisbon"), ElementsAre("Lisbon-Porto"));
  EXPECT_THAT(names.Find("rennes-saint-malo"), ElementsAre("Saint-Malo-Rennes"));
  EXPECT_THAT(names.Find("Madrid-Lisbon"), IsEmpty());
}

TEST(Quote, KeepsTextOnOneLine) {
  EXPECT_EQ(Quote("a\"b\\\x1b[0m\u2028é"), "\"a\\\"b\\\\\\u001b[0m\\u2028é\"");
  EXPECT_EQ(Quote(std::string(1000, 'x')), "\"" + std::string(300, 'x') + "...\"");
}

TEST(Id, ParsesOnlyWhatItWrites) {
  const LightpathId id = {1'797'856'000'000, 42};
  EXPECT_EQ(LightpathId::Parse(id.ToString()), id);
  EXPECT_EQ((LightpathId{35, 7}).ToString(), "lp-z-7");
  for (const char* text : {"", "lp", "lp-", "lp-z", "lp-z-", "lp-z-0", "lp-z-07", "lp-Z-7",
                           "wp-z-7", "lp-z-7 ", "lp-z-99999999999999999999999"}) {
    EXPECT_EQ(LightpathId::Parse(text), std::nullopt) << text;
  }
}

TEST(FrozenState, StaysAsItWasWhileTheStateMovesOn) {
  Lab lab(SpecOf("A-B B-C", 200, 2));
  for (int i = 0; i < 150; ++i) lab.Place("A", "C");
  const Snapshot then = lab.state.ToSnapshot();
  const FrozenState frozen = lab.state.Freeze();
  for (const Lightpath& lightpath : then.lightpaths) lab.state.Release(lightpath.id);
  lab.Place("C", "A");
  EXPECT_EQ(frozen.ToSnapshot().lightpaths, then.lightpaths);
  EXPECT_EQ(frozen.ToSnapshot().waveband_paths, then.waveband_paths);
  EXPECT_EQ(frozen.totals.lightpaths, 150);
}

}  // namespace
}  // namespace bandway::test
