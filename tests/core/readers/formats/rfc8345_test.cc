#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/substitute.h"
#include "core/readers/networks/rfc8345_writer.h"
#include "tests/core/readers/formats/outline.h"

namespace bandway::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::StartsWith;

std::string IetfLink(absl::string_view id, absl::string_view from, absl::string_view to,
                     absl::string_view more = "") {
  return absl::Substitute(R"({"link-id": "$0", "source": {"source-node": "$1"}, )"
                          R"("destination": {"dest-node": "$2"}$3$4})",
                          id, from, to, more.empty() ? "" : ", ", more);
}

// Of nodes A and B.
std::string IetfNetwork(absl::string_view id, const std::vector<std::string>& links,
                        absl::string_view more = "") {
  return absl::StrCat(R"({"network-id": ")", id,
                      R"(", "node": [{"node-id": "A"}, {"node-id": "B"}], )", more,
                      R"("ietf-network-topology:link": [)", absl::StrJoin(links, ","), "]}");
}

std::string IetfFile(absl::string_view networks) {
  return absl::StrCat(R"({"ietf-network:networks": {"network": [)", networks, "]}}");
}

std::string IetfPair(absl::string_view id, absl::string_view more = "") {
  return IetfLink(id, "A", "B", more) + "," + IetfLink("back", "B", "A");
}

std::string TeGroups(absl::string_view numbers) {
  return absl::StrCat(R"("ietf-te-topology:te": {"te-link-attributes": {"te-srlgs": {"value": [)",
                      numbers, "]}}}");
}

TEST(Rfc8345, IsFoundInEachWrapping) {
  const std::string network = IetfNetwork("n", {IetfPair("ab")});
  for (const std::string& text :
       {IetfFile(network), network, R"({"ietf-network:network": [)" + network + "]}",
        R"({"ietf-restconf:data": )" + IetfFile(network) + "}"}) {
    EXPECT_EQ(NetworkIn(text), "A|B; ab") << text;
  }
}

TEST(Rfc8345, KeepsRiskGroupsAndLengths) {
  const auto read = [](absl::string_view more) {
    return NetworkIn(IetfNetwork("n", {IetfPair("ab", more)}));
  };
  EXPECT_EQ(read(TeGroups("7, 12")), "A|B; ab[12,7]");
  EXPECT_EQ(read(R"("vendor:srlg": ["duct"], "vendor:link-attributes": {"length-m": 500})"),
            "A|B; ab=0.5[duct]");
  EXPECT_EQ(read(R"("te": {"te-link-attributes": {"name": "coast", "te-nsrlgs": {"id": [4]}}})"),
            "A|B; coast");
  EXPECT_EQ(read(R"("OMS-elements": [{"fiber": {"length": "40"}}, {"fiber": {"length": "2.5"}}])"),
            "A|B; ab=42.5");
  EXPECT_EQ(read(R"("vendor:more": {"plant": {"srlg-values": [4, 5]}})"), "A|B; ab[4,5]");
  EXPECT_THAT(read(R"("vendor:ducts": {"duct": [{"id": 4}]})"),
              HasSubstr("looks like risk groups"));
  EXPECT_THAT(read(R"("te": {"te-link-template": ["t"]})"),
              StartsWith("f:1: this link takes attributes from a template"));
  EXPECT_EQ(NetworkIn(R"(<rpc-reply><data><networks><network><network-id>n</network-id>
      <node><node-id>A</node-id></node><node><node-id>B</node-id></node>
      <nt:link><link-id>ab</link-id><source><source-node>A</source-node></source>
      <destination><dest-node>B</dest-node></destination><tet:te><te-link-attributes>
      <te-srlgs><value>7</value><value>8</value></te-srlgs></te-link-attributes></tet:te></nt:link>
      </network></networks></data></rpc-reply>)")
                .substr(0, 44),
            "A|B; ab[7,8] ! f:3: the one-way arc from \"A\"");
}

TEST(Rfc8345, PairsParallelLinksWithinTheirDucts) {
  EXPECT_EQ(
      NetworkIn(IetfNetwork(
          "n", {IetfLink("n", "A", "B", TeGroups("1")), IetfLink("s", "A", "B", TeGroups("2")),
                IetfLink("s2", "B", "A", TeGroups("2")), IetfLink("n2", "B", "A", TeGroups("1"))})),
      "A|B; n[1]|s[2]");
}

TEST(Rfc8345, ReadsTheLowestNetwork) {
  const std::string lower = IetfNetwork("low", {IetfPair("fibre")});
  const std::string upper = IetfNetwork("up", {IetfPair("tunnel")},
                                        R"("supporting-network": [{"network-ref": "low"}], )");
  EXPECT_EQ(NetworkIn(IetfFile(IetfNetwork("sites", {}) + "," + upper + "," + lower)),
            "A|B; fibre");
  EXPECT_THAT(NetworkIn(IetfFile(lower + "," + IetfNetwork("other", {IetfPair("x")}))),
              StartsWith("A|B; fibre ! f:1: the network \"other\" is not read"));
  EXPECT_EQ(NetworkIn(IetfFile(IetfNetwork("sites", {}))),
            "f:1: this RFC 8345 network has no links");
}

TEST(Rfc8345, JoinsTheDegreesOfAnOpenRoadm) {
  const auto line = [](const char* id, const char* from, const char* to) {
    return IetfLink(
        id, from, to,
        R"("x:link-type": "ROADM-TO-ROADM", "x:OMS-attributes": {"span": {"link-concatenation": [
        {"SRLG-Id": 5, "SRLG-length": 30000}, {"SRLG-Id": 6, "SRLG-length": 500}]}})");
  };
  EXPECT_EQ(NetworkIn(absl::StrCat(
                R"({"network-id": "n", "node": [{"node-id": "A-DEG1"}, {"node-id": "A-DEG2"},
        {"node-id": "A-SRG1", "x:node-type": "SRG"}, {"node-id": "west", "supporting-node": [
        {"network-ref": "openroadm-network", "node-ref": "B"}]}], "link": [)",
                line("ab", "A-DEG1", "west"), ",", line("ba", "west", "A-DEG1"), ",",
                IetfLink("in", "A-DEG1", "A-SRG1", R"("x:link-type": "DROP-LINK")"), "]}")),
            "A|B; ab=30.5[5,6]");
}

TEST(Rfc8345, IsWrittenWithAWarningOfWhatIsLost) {
  NetworkSpec spec = {
      .name = "two towns",
      .nodes = {{"São Brás", 37.15, -7.89}, {"50%"}},
      .links = {{"a/b", "São Brás", "50%", 12, {}, {"1", "duct"}}, {"second", "50%", "São Brás"}}};
  const WrittenNetwork base = WriteRfc8345(spec, IetfModel::kBase);
  EXPECT_THAT(base.text, HasSubstr(R"("node-id": "S%C3%A3o%20Br%C3%A1s")"));
  EXPECT_EQ(NetworkIn(base.text), "São Brás|50%; a/b|second");
  EXPECT_THAT(base.warnings, ElementsAre(HasSubstr("will look diverse"),
                                         HasSubstr("network's lengths, coordinates;")));

  const WrittenNetwork te = WriteRfc8345(spec, IetfModel::kTrafficEngineering);
  EXPECT_EQ(NetworkIn(te.text), "São Brás@37.15,-7.89|50%; a/b[1,2]|second");
  EXPECT_THAT(te.warnings,
              ElementsAre(HasSubstr("network's lengths;"), HasSubstr("\"duct\" is 2")));

  spec.links.erase(spec.links.begin());
  EXPECT_THAT(WriteRfc8345(spec, IetfModel::kTrafficEngineering).warnings, ElementsAre());
}

}  // namespace
}  // namespace bandway::test
