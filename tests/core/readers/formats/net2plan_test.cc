#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/substitute.h"
#include "tests/core/readers/formats/outline.h"

namespace bandway::test {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

// Nodes A, B and C with ids 1 to 3, and then `more` on line 2.
std::string Plan(absl::string_view more) {
  return absl::StrCat(R"(<network><node id="1" name="A"/><node id="2" name="B"/>)",
                      R"(<node id="3" name="C"/>)", "\n", more, "</network>");
}

std::string Arc(int id, int from, int to, absl::string_view more = "") {
  return absl::Substitute(R"(<link id="$0" originNodeId="$1" destinationNodeId="$2" $3/>)", id,
                          from, to, more);
}

// With the ids `id` and the next.
std::string Arcs(int id, int a, int b, absl::string_view more = "") {
  return Arc(id, a, b, more) + Arc(id + 1, b, a, more);
}

// A layer with A-B and B-C, and then `more`.
std::string Chain(absl::string_view more) {
  return Plan(absl::StrCat("<layer id=\"9\">", Arcs(10, 1, 2), Arcs(12, 2, 3), "</layer>", more));
}

TEST(Net2Plan, MakesOneLinkOfTwoArcs) {
  EXPECT_EQ(NetworkIn(R"(<network><node id="0" name="Ash"/><node id="1" name="Birch"/><layer>)" +
                      Arcs(2, 0, 1, "lengthInKm=\"80\"") + "</layer></network>"),
            "Ash|Birch; Ash-Birch=80");
  EXPECT_THAT(
      NetworkIn(Plan("<layer>" + Arcs(10, 1, 2, "lengthInKm=\"0.0\"") +
                     Arc(12, 2, 3, R"(lengthInKm="0.0" name="spur" isUp="false")") + "</layer>")),
      ::testing::AllOf(StartsWith("A|B|C; A-B|spur ! "), HasSubstr("marked as failed"),
                       HasSubstr("f:2: the one-way arc from \"B\" to \"C\"")));
}

TEST(Net2Plan, KeepsRiskGroupsOfEveryVersion) {
  for (const char* group : {R"(<srg id="7" nodes="" links="11 12"/>)",
                            R"(<srg id="7"><link linkId="10"/><link linkId="13"/></srg>)",
                            R"(<srg id="7"><link layerId="9" linkId="10"/><node id="3"/></srg>)",
                            R"(<srg id="7" nodes="1 3" links=""/>)"}) {
    EXPECT_EQ(NetworkIn(Chain(group)), "A|B|C; A-B[srg-7]|B-C[srg-7]") << group;
  }
  EXPECT_EQ(
      NetworkIn(Chain(R"(<srg id="6" name="a, b" links="10"/><srg id="7" name="x" links="10"/>)"
                      R"(<srg id="8" name="x" links="12"/>)")),
      "A|B|C; A-B[a, b,x-7]|B-C[x-8]");
  EXPECT_EQ(NetworkIn(R"(<network><physicalTopology><node name="A"/><node name="B"/>
      <link originNodeId="0" destinationNodeId="1" linkLengthInKm="5"/>
      <link originNodeId="1" destinationNodeId="0" linkLengthInKm="5" srlg="duct"/>
      </physicalTopology><srgInfo><srg><linkEntry id="1"/></srg></srgInfo></network>)"),
            "A|B; A-B=5[duct,srg-0]");
}

TEST(Net2Plan, NeverLosesARiskGroupInSilence) {
  EXPECT_THAT(NetworkIn(Chain(R"(<srg id="7" nodes="2" links=""/>)")),
              StartsWith("A|B|C; A-B|B-C ! f:2: dropped the risk group \"srg-7\" of one node"));
  EXPECT_THAT(NetworkIn(Chain("<layer>" + Arcs(20, 1, 3) + R"(</layer><srg id="7" links="20"/>)")),
              HasSubstr("lies in another layer"));
  EXPECT_THAT(NetworkIn(Chain(R"(<srg id="7" links="99"/>)")),
              StartsWith("f:2: this risk group has a link with the unknown id \"99\""));
  EXPECT_THAT(NetworkIn(Chain(R"(<srg id="7" nodes="99"/>)")),
              StartsWith("f:2: this risk group has a node with the unknown id"));
  EXPECT_THAT(NetworkIn(Chain(R"(<srg id="7" isDynamic="true"/>)")),
              StartsWith("f:2: the members of the risk group"));
}

TEST(Net2Plan, PairsParallelArcsWithinTheirDucts) {
  const auto parallel = [](const std::string& arcs, absl::string_view groups) {
    return NetworkIn(Plan(absl::StrCat("<layer>", arcs, Arcs(20, 2, 3), "</layer>", groups)));
  };
  EXPECT_EQ(parallel(Arc(10, 1, 2) + Arc(11, 1, 2) + Arc(12, 2, 1) + Arc(13, 2, 1),
                     R"(<srg name="north" links="10 13"/><srg name="south" links="11 12"/>)"),
            "A|B|C; A-B[north]|A-B_2[south]|B-C");
  const auto paired = [](int id, int from, int pair) {
    return Arc(id, from, 3 - from, absl::StrCat("bidirectionalPairId=\"", pair, "\""));
  };
  EXPECT_EQ(parallel(paired(10, 1, 13) + paired(11, 1, 12) + paired(12, 2, 11) + paired(13, 2, 10),
                     R"(<srg name="north" links="10"/><srg name="south" links="12"/>)"),
            "A|B|C; A-B[north]|A-B_2[south]|B-C");
}

TEST(Net2Plan, ReadsTheLayerOfFibres) {
  const auto layers = [](absl::string_view upper, absl::string_view lower, absl::string_view more) {
    return NetworkIn(
        Plan(absl::StrCat("<layer id=\"5\" ", upper, ">", Arcs(20, 1, 3), "</layer><layer ", lower,
                          ">", Arcs(10, 1, 2), Arcs(12, 2, 3), "</layer>", more)));
  };
  const char* fibres = "A|B|C; A-B|B-C";
  EXPECT_EQ(layers(R"(name="IP over WDM")", "", R"(<layerCouplingDemand upperLayerLinkId="20"/>)"),
            fibres);
  EXPECT_EQ(layers("", "", R"(<layerCoupling upperLayerId="5" upperLayerLinkId="10"/>)"), fibres);
  EXPECT_EQ(layers(R"(isDefaultLayer="true")", R"(name="WDM")", ""), fibres);
  EXPECT_EQ(layers("", R"(isDefaultLayer="true")", ""), fibres);
}

TEST(Net2Plan, LeavesOutTheNodesForAnycast) {
  EXPECT_EQ(
      NetworkIn(Plan(
          R"(<node id="4"><tag value="$$$TAGNODE_INDICATIONVIRTUALORIGINNODE"/></node><layer>)" +
          Arcs(10, 1, 2) + Arcs(12, 2, 3) + Arc(14, 4, 1) + "</layer>")),
      "A|B|C; A-B|B-C");
}

TEST(Net2Plan, GivesItsDemandsAsVolumes) {
  const std::string file = Chain(
      R"(<layer name="IP"><demand ingressNodeId="3" egressNodeId="1" offeredTraffic="25"/></layer>)");
  EXPECT_EQ(ParseNetwork(file, "f")->demand_records, 1);
  EXPECT_EQ(DemandsIn(file, {.wavelength_capacity = 10}), "C>A*3");
  EXPECT_THAT(DemandsIn(file), StartsWith("f: the demands are volumes"));
  EXPECT_EQ(DemandsIn(Chain("")), "f: this Net2Plan file holds no demands");
  EXPECT_EQ(DemandsIn(Plan(R"(<layer><demand ingressNodeId="8" egressNodeId="1"/></layer>)")),
            "f:2: ingressNodeId: no node has the id \"8\"");

  const std::string traffic =
      R"(<network><physicalTopology><node name="Node 0"/><node name="Node 1"/>
      <node name="Node 2"/></physicalTopology><demandSet>
      <demandEntry ingressNodeId="1" egressNodeId="2" offeredTrafficInErlangs="4"/></demandSet></network>)";
  EXPECT_THAT(DemandsIn(traffic, {.wavelength_capacity = 2}),
              StartsWith("B>C*2 ! f: the network has none of this file's nodes"));
  EXPECT_THAT(NetworkIn(traffic), StartsWith("f: this Net2Plan file has no links, only demands"));
}

}  // namespace
}  // namespace bandway::test
