// Each format of network, its oddities, and its mistakes.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "core/readers/load_network.h"
#include "tests/core/readers/readings.h"
#include "tests/core/readers/samples.h"

namespace bandway::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

TEST(Samples, GiveOneNetworkInEveryFormat) {
  const NetworkSpec native = Spec(ReadSample("coast.json"));
  for (const auto& [file, format] : kNetworkSamples) {
    SCOPED_TRACE(file);
    const LoadedNetwork loaded = ParseNetwork(ReadSample(file), "coast.any").value();
    NetworkSpec expected = native;
    if (loaded.format == "csv" || loaded.format == "edge-list") {
      for (NodeSpec& node : expected.nodes) node = {node.name};
    }
    if (loaded.format.starts_with("sndlib")) {
      const double great_circles[] = {172.361, 216.821, 31.085, 85.409};
      for (size_t i = 0; i < expected.links.size(); ++i)
        expected.links[i].length_km = great_circles[i];
    }
    EXPECT_EQ(loaded.format, format);
    EXPECT_EQ(loaded.network->spec(), expected) << Outline(loaded);
    EXPECT_THAT(loaded.warnings, IsEmpty());
  }
}

TEST(Samples, SurviveBeingCopiedFromAWebPage) {
  for (const char* file : {"coast.gml", "coast.sndlib.txt"}) {
    const std::string text = ReadSample(file);
    const std::string copied = absl::StrReplaceAll(text, {{" ", "\u00A0"}});
    EXPECT_EQ(Outline(ParseNetwork(copied, "f")), Outline(ParseNetwork(text, "f")));
  }
}

TEST(BuiltIn, SaysThatItsLinksAreSynthetic) {
  for (const auto& [name, nodes, links] :
       {std::tuple("europe85", 85, 103), {"america139", 139, 154}}) {
    const LoadedNetwork loaded = LoadNetwork(name).value();
    EXPECT_EQ(loaded.network->node_count(), nodes);
    EXPECT_EQ(loaded.network->link_count(), links);
    EXPECT_THAT(loaded.assumptions, ::testing::Contains(HasSubstr("synthetic")));
  }
  EXPECT_THAT(Outline(LoadNetwork("europe")),
              HasSubstr("the built-in networks are america139 and europe85"));
}

TEST(Overrides, ApplyBeforeTheCheckAndAreBlamedByName) {
  const std::string odd = R"({"band_size": 5, "nodes": [{"name": "A", "converters": 1}]})";
  const NetworkSpec spec =
      ParseNetwork(odd, "f", {.wavelengths = 10, .converters = 0}).value().network->spec();
  EXPECT_EQ(spec.wavelengths, 10);
  EXPECT_EQ(spec.nodes[0].converters, 0);
  EXPECT_EQ(Outline(LoadNetwork("europe85", {.band_size = 5})),
            "--band-size: a band size of 5 does not divide the 64 wavelengths");
  EXPECT_THAT(Outline(LoadNetwork("europe85", {.wavelengths = 10})),
              HasSubstr("give --band-size as well"));
}

TEST(Native, ReadsWhatProtobufWrites) {
  const NetworkSpec expected = {.wavelengths = 8,
                                .band_size = 2,
                                .mid_band_drop = true,
                                .reach_km = 900,
                                .grid = {193'100, 100},
                                .nodes = {{"A"}, {.name = "B", .converters = 0}},
                                .links = {{"L", "A", "B", 12.5, {3, 5}, {"duct"}}}};
  EXPECT_EQ(Spec(R"({"wavelengths": "8", "bandSize": 2.0, "midBandDrop": true, "reachKm": "9e2",
      "grid": {"firstChannelGhz": 193100, "spacing_ghz": 100},
      "nodes": [{"name": "A", "converters": null}, {"name": "B", "converters": "0"}],
      "links": [{"name": "L", "a": "A", "b": "B", "lengthKm": "12.5",
                 "unavailableWavelengths": [5, "3"], "srlgs": ["duct"]}]})"),
            expected);
}

TEST(Native, NamesTheLineAndTheFieldOfAMistake) {
  const std::string nodes = R"({"nodes": [{"name": "Faro"}, {"name": "Porto"}],)"
                            "\n";
  ExpectErrors({
      {nodes + R"("band_sise": 4})",
       R"(f:2: unknown key "band_sise" in the network; did you mean "band_size"?)"},
      {nodes + R"("links": [{"a": "Faro", "lenght_km": 4}]})",
       R"(f:2: unknown key "lenght_km" in links; did you mean "length_km"?)"},
      {nodes + R"("band_size": 4, "bandSize": 4})", R"(f:2: the key "band_size" is given twice)"},
      {nodes + R"("nodes": []})", R"(f:2: the key "nodes" is given twice)"},
      {nodes + R"("band_size": 5})", "f:2: band_size: a band size of 5 does not divide the 64"},
      {nodes + R"("wavelengths": 6.5})", "f:2: wavelengths: expected a whole number"},
      {nodes + R"("wavelengths": 4294967360})", "f:2: wavelengths: expected a whole number"},
      {nodes + R"("reach_km": NaN})", "f:2: reach_km: expected a number"},
      {nodes + R"("mid_band_drop": 1})", "f:2: mid_band_drop: expected true or false"},
      {nodes + R"("links": {}})", "f:2: links: expected a list, but found an object"},
      {nodes + R"("links": [{"name": "L", "a": "Faro",)"
               "\n"
               R"("b": "Prto"}]})",
       R"(f:3: links[0].b: link "L" ends at "Prto", but no node has that name; did you mean "Porto"?)"},
      {R"({"nodes": [{"name": "A"},)"
       "\n"
       R"({"name": "A"}]})",
       R"(f:2: nodes[1].name: two nodes are named "A")"},
      {nodes + R"("links": [],})", "f:2: this is not valid JSON"},
      {nodes + R"("links": [)", "f:2: this is not valid JSON: unexpected end of input"},
      {"{}", "f:1: nodes: the network has no nodes"},
  });
}

TEST(OtherFiles, AreRecognisedAndExplained) {
  ExpectErrors({
      {R"({"revision": "3", "network": {"nodes": [{"name": "A"}]}})", "f: this is a snapshot"},
      {R"({"Edfa": [], "Fiber": []})", "f: this GNPy file holds equipment"},
      {ReadSample("bare_matrix.csv"), "f: this is a matrix"},
      {"<!DOCTYPE html><html></html>", "f: this is a web page"},
      {"<plan/>", "f:1: this XML, whose root is \"plan\""},
      {"PK\3\4....", "f: this is a zip archive or a spreadsheet"},
      {"version https://git-lfs.github.com/spec/v1\n", "f: this is a Git LFS pointer"},
      {std::string("source,target\nA,B\0\n", 19), "f:2: a zero byte"},
      {" \n", "f: the file is empty"},
      {"Dear all,\nthe files are attached.\n", "f:2: expected two nodes"},
  });
}

TEST(Links, StayParallelAndLoseLoopsAndPairUp) {
  ExpectReadings({
      {Gml("edge [ source 1 target 2 ] edge [ source 1 target 2 ] edge [ source 2 target 1 ]"),
       "A|B; A-B|A-B_2|B-A"},
      {Gml("edge [ source 1 target 1 ] edge [ source 1 target 2 ]"), "A|B; A-B",
       "f:2: dropped a self-loop at \"A\""},
      {Gml("edge [ source 1 target 2 ]" + Repeat(" edge [ source 1 target 1 ]", 8)), "A|B; A-B",
       "f: and 3 more self-loops"},
      {Gml("directed 1 edge [ source 1 target 2 ] edge [ source 2 target 1 ]"), "A|B; A-B"},
      {Gml("directed 1 edge [ source 2 target 1 ]"), "A|B; B-A",
       "f:2: the one-way arc from \"B\" to \"A\" has no opposite"},
      {Gml("directed 1 edge [ source 1 target 2 dist 5 ] edge [ source 2 target 1 dist 7 ]"),
       "A|B; A-B=7", "the link gets the greater"},
      {"A B 5\nA B 7\nB A 7\nB A 5\n", "A|B; A-B=5|A-B_2=7"},
      {"A B 5\nB A 5\nB C 1\n", "A|B|C; A-B=5|B-A=5|B-C=1",
       "f:2: \"B\" to \"A\" is listed the other way on line 1"},
      {"name,from,to\nL,A,B\nL,B,C\n", "A|B|C; L|L_2", "f:3: another link is named \"L\""},
      {Gml("node [ id 3 label \"C\" ] edge [ source 1 target 2 ]"), "A|B|C; A-B",
       "the network falls into 2 parts"},
  });
}

TEST(Names, AreUniqueAndStable) {
  ExpectReadings({
      {GmlPair("label \"York\"", "label \" York \""), "York_1|York_2; York_1-York_2"},
      {GmlPair("label \"None\"", "label \"Nan\""), "node_1|Nan; node_1-Nan"},
      {GmlPair("label \"?\"", "label \"node_1\""), "node_1_2|node_1; node_1_2-node_1"},
      {GmlPair("label \"\"", ""), "1|2; 1-2"},
      {GmlPair("label \"A, [b] #1\"", "label \"R&D &amp; Caf&#233; &eacute;\""),
       "A, [b] #1|R&D & Café é; A, [b] #1-R&D & Café é"},
      {GmlPair("label \"The \"Old\" Town\"", "label \"a\n\tb\""),
       "The \"Old\" Town|a b; The \"Old\" Town-a b"},
      {GmlPair("label \"Le\u0301on\"", "label \"L\u00E9on\""), "Léon_1|Léon_2; Léon_1-Léon_2"},
      {GmlPair("label \"1\" name \"Oslo\"", "name \"x\" label \"Bergen\""),
       "Oslo|Bergen; Oslo-Bergen"},
      {"from,to\nOslo,Bergen\noslo,Bergen\n", "Oslo|Bergen|oslo; Oslo-Bergen|oslo-Bergen",
       "differ only in case"},
  });
  const NetworkSpec cut =
      Spec(GmlPair("label \"" + Repeat("é", 200) + "\"", "label \"" + Repeat("é", 201) + "\""));
  EXPECT_EQ(cut.nodes[1].name, Repeat("é", 127) + "_2");
}

TEST(Lengths, ComeFromTheFileOrRealCoordinatesOrNowhere) {
  const std::string pixels = "NODES (\nA ( 10 20 )\nB ( 30 40 )\n)\nLINKS (\nL ( A B )\n)";
  ExpectReadings({
      {GmlPair("lat 1 lon 5", "lat 2 lon 5"), "1|2; 1-2=111.195"},
      {GmlPair("lat 0 lon 179.5", "lat 0 lon -179.5"), "1|2; 1-2=111.195"},
      {GmlPair("lat 1 lon 5", ""), "1|2; 1-2"},
      {GmlPair("lat 1 lon 5", "lat 0 lon 0"), "1|2; 1-2"},
      {GmlPair("lat 1 lon 5", "lat 2"), "1|2; 1-2", "has only one coordinate"},
      {GmlPair("lat 10 lon 50", "lat 200 lon 50"), "1|2; 1-2"},
      {pixels, "A|B; L"},
      {Gml("edge [ source 1 target 2 length_m 1500 ]"), "A|B; A-B=1.5"},
      {Gml("edge [ source 1 target 2 weight 9 ]"), "A|B; A-B", "rename it \"length_km\""},
      {"from,to,Distance (miles)\nA,B,100\nB,C,n/a\n", "A|B|C; A-B=160.934|B-C"},
  });
  EXPECT_EQ(Spec(pixels).nodes[0].latitude, std::nullopt);
}

TEST(Gml, NamesTheLineOfAMistake) {
  ExpectErrors({
      {Gml("edge [ source 1 target 3 ]"), "f:2: this link ends at \"3\", but no node has that id"},
      {Gml("edge [ source 1 ]"), "f:2: this link needs both a source and a target"},
      {Gml("node [ id 2 ]"), "f:2: two nodes have the id \"2\"; the other is on line 1"},
      {Gml("node [ label \"C\" ]"), "f:2: this node has no id"},
      {Gml("node [ id 3 node [ id 4 ]"), "f:2: this node lacks its closing ']'"},
      {Gml("node [ id 3 label \"C ]"), "f:2: the text of \"label\" lacks its closing quote"},
      {Gml("egde [ source 1 target 2 ]"), "f:2: \"egde\" is neither"},
      {Gml("edge [ source 1 target 2 length far ]"), "f:2: \"length\": expected a number"},
      {Gml("edge [ source 1 target 2 length [ value 3 ] ]"), "f:2: \"length\": expected a number"},
      {Gml("edge [ source 1 target 2 length -3 ]"), "f:2: -3 km is outside"},
      {Gml("edge [ source 1 target 2 dist 3 dist 4 ]"), R"(f:2: "dist" is given twice, as "3")"},
      {Gml("node [ id 3 lat 1 lon 1 Lat 2 ]"), R"(f:2: "Lat" is given twice, as "1" and "2")"},
      {Gml("] graph ["), "f:2: \"graph\" follows \"graph\" on line 1"},
      {"graph [\nnode [ id 1 ]", "f:1: the '[' here is never closed"},
  });
}

TEST(GraphMl, TakesPrefixesDefaultsAndEncodings) {
  ExpectReadings({
      {R"(<g:graphml xmlns:g="x"><g:key id="d" for="edge" attr.name="dist"><g:default>7</g:default></g:key>
          <g:graph edgedefault="directed"><g:edge source="a" target="b"/><g:edge source="b" target="a"/>
          <g:node id="a"/><g:node id="b"/>
          <g:edge source="a" target="b" directed="false"><g:data key="d">9</g:data></g:edge></g:graph></g:graphml>)",
       "a|b; a-b=7|a-b_2=9"},
      {"<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><node id='\xA3\xF3"
       "d\xBC'/><node id='B'/><edge source='B' target='\xA3\xF3"
       "d\xBC'/></graph></graphml>",
       "Łódź|B; B-Łódź"},
      {"<graphml><graph><node id='1'><data key='label'>AT&T "
       "<![CDATA[&amp;]]></data></node><node id='B'/><edge source='B' "
       "target='1'/></graph></graphml>",
       "AT&T &amp;|B; B-AT&T &amp;"},
  });
  ExpectErrors({
      {"<graphml>\n<graph>\n</graphml>", "f:3: this is not valid XML"},
      {"<graphml><graph>\n<hyperedge/></graph></graphml>", "f:2: hyperedges and nested graphs"},
      {"<!DOCTYPE graphml [<!ENTITY e SYSTEM 'other.txt'>]><graphml>&e;</graphml>",
       "f:1: entities that a file declares are never expanded"},
  });
}

TEST(NodeLink, TakesEveryDialect) {
  ExpectReadings({
      {R"({"nodes": [{"id": 7}, {"id": "90"}], "links": [{"source": "7", "target": 90.0, "distance": 3}]})",
       "7|90; 7-90=3"},
      {R"({"nodes": [{"name": "A"}, {"name": "B"}], "links": [{"source": 1, "target": 0}]})",
       "A|B; B-A"},
      {R"({"nodes": [{"id": [0, 0]}, {"id": [0, 1]}], "edges": [{"source": [0, 0], "target": [0, 1]}]})",
       "0_0|0_1; 0_0-0_1"},
      {R"({"multigraph": true, "graph": {"x": -Infinity}, "nodes": [{"id": "NaN1"}, {"id": 2}], "edges": [
           {"source": "NaN1", "target": 2, "dist": NaN}, {"source": 2, "target": "NaN1"}]})",
       "NaN1|2; NaN1-2|2-NaN1"},
  });
  ExpectErrors(
      {{R"({"directed": false, "nodes": [], "links": [], "edges": []})",
        "f:1: \"edges\" follows \"links\""},
       {R"({"directed": false, "nodes": [1], "links": []})", "f:1: nodes: expected an object"}});
  const std::string topohub =
      R"({"graph": {"demands": {"0": {}}}, "nodes": [{"id": 0}, {"id": 1}],
          "edges": [{"source": 0, "target": 1}]})";
  EXPECT_THAT(ParseNetwork(topohub, "f").value().assumptions,
              ::testing::Contains("the file's \"demands\" are not read"));
}

TEST(Gnpy, SumsEachChainBetweenRoadms) {
  const std::string parts =
      R"({"uid": "1", "type": "Fiber", "params": {"length": 50, "length_units": "km"}},)"
      R"({"uid": "2", "type": "RamanFiber", "params": {"length": 30500, "length_units": "m"}},)"
      R"({"uid": "3", "type": "gnpy-network-topology:Fiber", "params": {"length": 80.5}},)"
      R"({"uid": "e", "type": "Edfa"}, {"uid": "f", "type": "Fused"}, {"uid": "t", "type": "Transceiver"})";
  ExpectReadings({
      {Gnpy(parts, {"tAt", "A1ef2B", "B3A"}), "A|B; A-B=80.5"},
      {"{\"gnpy-network-topology:topology\": " + Gnpy(parts, {"A12B", "B3A"}) + "}",
       "A|B; A-B=80.5"},
      {Gnpy(parts, {"A1B", "A2B", "B3A"}), "A|B; A-B=80.5",
       "dropped it, since a link needs a fibre each way"},
  });
  ExpectErrors({
      {Gnpy(parts, {"A1e1"}), "f:2: element \"1\" has several inputs or outputs"},
      {Gnpy(parts, {"AxB"}), "f:2: to_node: no element has the uid \"x\""},
      {Gnpy(R"({"uid": "x", "type": "Fibre"})", {}), "f:2: element \"x\" has the unknown type"},
      {R"({"elements": [{"uid": "1", "type": "Fiber"}], "connections": []})",
       "f: this GNPy file has no ROADM, only a single one-way span"},
  });
}

TEST(Sndlib, PairsLinksOnlyIfMostAreListedBothWays) {
  const std::string nodes =
      "?SNDlib native format; type: network; version: 1.0\nNODES (\nA\nB\nC ( )\n)\n";
  ExpectReadings({
      {nodes + "LINKS (\n1 ( A B )\n2 ( B C )\n3 ( C B )\n4 ( B A )\n)", "A|B|C; 1|2"},
      {nodes + "LINKS (\n1 ( A B )\n2 ( B C )\n3 ( C B )\n)", "A|B|C; 1|2|3", "two parallel links"},
  });
  ExpectErrors({
      {nodes + "LINKS (\n1 ( A B C )\n)", "f:8: expected one link"},
      {nodes + "LINKZ (\n)", "f:7: unknown section \"LINKZ\""},
      {nodes + "LINKS (\n1 ( A B )\n", "f:7: the '(' here is never closed"},
      {nodes + "DEMANDS (\nD ( A B ) 1 2 UNLIMITED\n)",
       "f: this SNDlib file has demands but no links"},
      {"?SNDlib native format; type: solution; version: 1.0\n", "f:1: this SNDlib file is not of"},
  });
}

TEST(LinkLists, ReadAsPeopleSaveThem) {
  ExpectReadings({
      {"Our links\n\n Node A ; NODE Z ;Length (km)\n;;\nX;Y;1.234,5\n\"Y; old\";X;2,5",
       "X|Y|Y; old; X-Y=1234.5|Y; old-X=2.5"},
      {"Node\u00A0A,Node\u00A0B,Length\u00A0(m)\nX,Y,500\n", "X|Y; X-Y=0.5"},
      {"sep=;\nfrom;to\nA, B;C\n", "A, B|C; A, B-C"},
      {"src\tdst\tkm\n10.0\t2\t7\n2.0\t1\t8\n", "1|2|10; 10-2=7|2-1=8"},
      {"source,target,km\nA,B,\"1,050\"\nB,C,2.5\n", "A|B|C; A-B=1050|B-C=2.5"},
      {"source,target,owner\nA,B,us\n", "A|B; A-B", "f:1: the column \"owner\" is not used"},
      {"from,to,srlgs\nX,Y,1;2\nY,Z,2;3\n", "X|Y|Z; X-Y|Y-Z"},
      {"A,B\nB,C\n", "A|B|C; A-B|B-C"},
      {"3 2\n0 1 5\n1 2 6 # spare\n", "0|1|2; 0-1=5|1-2=6"},
      {"3\n1\n1 2 5\n", "1|2|3; 1-2=5", "falls into 2 parts"},
      {"0 1 {'length': 2.5, 'colour': 'red'}\n1 2 {}\n", "0|1|2; 0-1=2.5|1-2"},
  });
  const LinkSpec link =
      Spec("a,b,name,SRLGs,unavailable_wavelengths\nX,Y,L,duct; bridge,3 1\n").links[0];
  EXPECT_THAT(link.srlgs, ElementsAre("bridge", "duct"));
  EXPECT_THAT(link.unavailable_wavelengths, ElementsAre(1, 3));
  ExpectErrors({
      {"source,target,km\nA,B,\"1,050\"\n", "f:2: the length \"1,050\" could mean 1050 or 1.05"},
      {"source,target,km\nA,B,1,5\n", "f:2: the cell \"5\" is beyond the header's columns"},
      {"source,target,km\nA,,1\n", "f:2: the row \"A, , 1\" has nothing under \"target\""},
      {"source,target,length,distance\nA,B,1,2\n",
       "f:1: both \"length\" and \"distance\" could be the length"},
      {"source,traget\nA,B\n", "f:1: the header \"source, traget\" names only one end"},
      {"source,target\nA,B\nB,\"C\n", "f:3: a quote in this row is never closed"},
      {"3\n3\n1 2 5\n2 3 5\n", "f:1: the file declares 3 links, but lists 2"},
      {"1 2 5\n2 3 5 6\n", "f:2: expected two nodes and perhaps a length"},
  });
}

TEST(Encodings, AreGuessedAloudOrRefused) {
  ExpectReadings({{"from,to\nZ\xFCrich,\x8Aiauliai\n", "Zürich|Šiauliai; Zürich-Šiauliai",
                   "f:2: the file is not UTF-8 and was read as WINDOWS-1252"}});
  ExpectReadings(
      {{"<?xml encoding='\x01L2'?><graphml><graph><node id='\xF1'/><node id='B'/>"
        "<edge source='B' target='\xF1'/></graph></graphml>",
        "ñ|B; B-ñ", "read as WINDOWS-1252"}});
  ExpectErrors({{"<?xml encoding='UCS-4'?><\xFF>.", "f:1: this is not UCS-4 text"}});
  ExpectErrors({{"from,to\nMalmö,Växjö\nZ\xFCrich,Malmö\n", "f:3: this line is not UTF-8"}});
}

TEST(Limits, LeaveAPileOfAccentsUnsorted) {
  const auto name = [](size_t pairs) { return "x" + Repeat("\u0301\u0323", pairs); };
  EXPECT_NE(Spec(name(15) + " B 1").nodes[0].name, name(15));
  EXPECT_EQ(Spec(name(16) + " B 1").nodes[0].name, name(16));
}

TEST(Limits, RefuseDeepAndHugeFiles) {
  const char* const too_deep = "f:1: values are nested deeper than the limit of 64";
  ExpectErrors({
      {Repeat("[", 100'000), too_deep},
      {Repeat("graph [ ", 100'000), too_deep},
      {Repeat("<a>", 100'000) + Repeat("</a>", 100'000), too_deep},
      {"?SNDlib native format; type: network\n" + Repeat("(", 100'000),
       "f:2: values are nested deeper"},
      {Repeat("a,", 40'000), "f:1: this row has too many cells"},
  });
}

}  // namespace
}  // namespace bandway::test
