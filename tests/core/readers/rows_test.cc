// Which rows are links, which way they run, and what their columns hold.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "tests/core/readers/readings.h"

namespace bandway::test {
namespace {

using ::testing::HasSubstr;

TEST(Directions, FollowMostOfTheLinks) {
  const std::vector<std::pair<int, int>> arcs = {{1, 2}, {2, 1}, {2, 3}, {3, 2},
                                                 {3, 4}, {4, 3}, {1, 4}};
  const auto each = [&](const char* before, const char* between, const char* after) {
    std::string text;
    for (const auto& [a, b] : arcs) absl::StrAppend(&text, before, a, between, b, after, "\n");
    return text;
  };
  const std::string gml = "node [ id 1 ] node [ id 2 ] node [ id 3 ] node [ id 4 ]\n" +
                          each("edge [ source ", " target ", " ]") + "]";
  const std::string json = each(R"(,{"source": )", R"(, "target": )", "}").substr(1);
  const char* const outline = "1|2|3|4; 1-2|2-3|3-4|1-4";
  const char* const odd = R"("1" to "4" has no reverse)";
  ExpectReadings({
      {"from,to\n" + each("", ",", ""), outline, odd},
      {"graph [ " + gml, outline, "the graph is undirected, but lists 3 links both ways"},
      {"graph [ multigraph 1 " + gml, "1|2|3|4; 1-2|2-1|2-3|3-2|3-4|4-3|1-4"},
      {"<graphml><graph><node id='1'/><node id='2'/><node id='3'/><node id='4'/>" +
           each("<edge source='", "' target='", "'/>") + "</graph></graphml>",
       outline, odd},
      {R"({"nodes": [{"id": 1}, {"id": 2}, {"id": 3}, {"id": 4}], "links": [)" + json + "]}",
       outline, odd},
      {"NODES (\nA\nB\nC\n)\nLINKS (\n1 ( A B )\n2 ( B A )\n3 ( B C )\n4 ( C B )\n5 ( A C )\n)",
       "A|B|C; 1|3|5", R"(f:11: "A" to "C" has no reverse)"},
      {Gml("edge [ source 1 target 2 ] edge [ source 2 target 1 ]"), "A|B; A-B|B-A"},
  });
  EXPECT_THAT(ParseWith(each("", " ", ""), "").value().warnings,
              ::testing::ElementsAre(::testing::StartsWith("f:7: ")));
}

TEST(NoLink, IsRefusedUnlessTheFileIsNative) {
  ExpectErrors({
      {Gml(""), "f: no link is left for the 2 nodes: the file has none"},
      {"A A\n", "f: no link is left for the 1 node: each joins a node to itself"},
      {Gnpy(R"({"uid": "1", "type": "Fiber"})", {"A1B"}),
       "f: no link is left for the 2 nodes: each fibre is one-way"},
  });
  ExpectReadings({{R"({"nodes": [{"name": "A"}]})", "A; "}});
}

TEST(Headers, AreUnderstood) {
  const char* const outline = "Ash|Elm; Ash-Elm=5";
  ExpectReadings({
      {"Side A,Side Z,km\nAsh,Elm,5\n", outline},
      {"Z-Side,A-Side,km\nElm,Ash,5\n", outline},
      {"Sites,From,To,km\nx,Ash,Elm,5\n", outline, "the column \"Sites\" is not used"},
      {"#Links,,\nfrom,to,km\n\"# v1, final\",,\n%old,,\nAsh,Elm,5\nTotal,,5\n", outline},
      {"#Links;;\nAsh;Elm;5\n", outline},
      {"# source target weight\nAsh Elm 5\n", outline},
      {",,east,,west,\nNode A,Node Z,Distance (km),Fiber type,Distance (km),Fiber "
       "type\nAsh,Elm,4,SSMF,5,\n",
       outline,
       "f:3: \"Ash\" to \"Elm\" is 4 km, but 5 km the other way; the link gets the greater"},
      {"from,to,km,km\nAsh,Elm,5,\nElm,Ash,,6\n", "Ash|Elm; Ash-Elm=5|Elm-Ash=6"},
  });
  ExpectErrors(
      {{"from,to,km,km,km\nA,B,1,1,1\n", "f:1: both \"km\" and \"km\" could be the length"}});
}

TEST(Headers, InUnknownWordsAreNeverLinks) {
  for (const char* text : {"Von,Nach\nAsh,Elm\nElm,Oak\n", "Von Nach\nAsh Elm\nElm Oak\n",
                           "Von;Nach\n1;2\n2;3\n", "Von,Nach,Länge\nAsh,Elm,5\n"}) {
    EXPECT_THAT(Outline(ParseWith(text, "")),
                HasSubstr("--columns \"source=Von,destination=Nach\""))
        << text;
  }
  ExpectErrors({{"Ash,Elm\nSide A,Side Z\nElm,Oak\n",
                 "f:2: \"Side A\" and \"Side Z\" are in no other link"}});
  ExpectReadings({
      {"Von,Nach\nAsh,Elm\n", "Von|Nach|Ash|Elm; Von-Nach|Ash-Elm", "if this row is a header"},
      {"R7 R8\nR1 R2\nR2 R3\n", "R7|R8|R1|R2|R3; R7-R8|R1-R2|R2-R3", "falls into 2 parts"},
      {"Fir Yew 1\nAsh Elm 2\nElm Oak 3\n", "Fir|Yew|Ash|Elm|Oak; Fir-Yew=1|Ash-Elm=2|Elm-Oak=3",
       "falls into 2 parts"},
  });
}

TEST(EdgeLists, WarnOfANumberThatMayBelongToAName) {
  ExpectReadings({
      {"Albany Area 51\nAlbany Boston\n", "Albany|Area|Boston; Albany-Area=51|Albany-Boston",
       "f:1: only some rows have a length"},
      {"A B 5\nB C -\n", "A|B|C; A-B=5|B-C"},
      {"A,B,5\nB,C\n", "A|B|C; A-B=5|B-C"},
  });
}

TEST(NamedColumns, AreFollowed) {
  const char* const columns =
      "source=Origem,destination=destino,length=Distância, total (m),name=Cabo";
  const char* const outline = "A|B; L=4.2";
  const std::string json = R"json({"nodes": [{"id": "A"}, {"id": "B"}], "links": [
      {"Origem": "A", "Destino": "B", "Distância, total (m)": 4200, "Cabo": "L", "km": 9}]})json";
  ExpectReadings({{"Rede\nCabo;DESTINO;Origem;Distancia total [m]\nL;B;A;4200\n", outline},
                  {"Origem,Destino,Cabo,km,\"Distância, total (m)\"\nA,B,L,9,4200\n", outline,
                   "the column \"km\" is not used"},
                  {json, outline}},
                 columns);
  ExpectReadings({{"De,Para,Dutos\nA,B,x;y\nB,C,y;z\n", "A|B|C; A-B|B-C"}},
                 "source=De,destination=Para,srlgs=Dutos");
  ExpectReadings({{"0,1,2\nA,B,5\n", "A|B; A-B=5"}}, "source=0,destination=1,length=2");
  ExpectReadings(
      {{GmlPair("city \"A\" label \"x\" y 1 x 5", "city \"B\" y 2 x 5"), "A|B; A-B=111.195"}},
      "node_name=city,latitude=y,longitude=x");
}

TEST(NamedColumns, AreSuggestedForAWeight) {
  for (const std::string& text :
       {std::string("from,to,weight\nA,B,5\n"), std::string("A B {'weight': 5}\n"),
        Gml("edge [ source 1 target 2 weight 5 ]"), GraphMl({{"weight", "5"}}),
        NodeLink(R"("weight": 5)")}) {
    ExpectReadings({{text, "A|B; A-B", "--columns length=weight"}});
    ExpectReadings({{text, "A|B; A-B=5"}}, "length=weight");
  }
}

TEST(NamedColumns, AreNeverIgnored) {
  ExpectErrors(
      {
          {"Our links, 2020\nfrom,to,weight\nA,B,5\n",
           "f:2: --columns \"length=cost\": there is no such column in \"from, to, weight\""},
          {"A B 5\n", "f:1: --columns \"length=cost\": there is no such column"},
          {"Von,Nach,cost\nA,B,5\n", "f:1: the header \"Von, Nach, cost\" does not name both ends"},
          {NodeLink(R"("weight": 5)"),
           "f: --columns \"length=cost\": no link has such an attribute"},
          {"A B {'weight': 5}", "f: --columns \"length=cost\": no link has such an attribute"},
          {R"({"nodes": [{"name": "A"}]})", "f: --columns does not apply to the format native"},
          {"NODES (\nA\nB\n)\nLINKS (\nL ( A B )\n)",
           "f: --columns does not apply to the format sndlib"},
      },
      "length=cost");
  ExpectErrors({{GraphMl({{"x", "A"}}), "f: --columns \"source=x\": no link"}}, "source=x");
  ExpectErrors({{"from,to,y\nA,B,5\n", "f: --columns latitude does not apply"}}, "latitude=y");
  for (const auto& [flag, error] : {std::pair("weight", "is not FIELD=NAME"),
                                    {"count=n", "\"count\" is not one of source, destination"},
                                    {"length=", "needs a name"},
                                    {"length=a,length=b", "give only one of"},
                                    {"source=a,destination=a", "give only one of"}}) {
    EXPECT_THAT(ParseColumnNames(flag, kNetworkFields).status().ToString(), HasSubstr(error));
  }
}

TEST(Rows, ThatHeadOrSumUpAreNoLinks) {
  const char* const chain = "A|B|C; A-B=10|A-C=20";
  ExpectReadings({
      {"u,v\nA,B\nB,C\n", "A|B|C; A-B|B-C"},
      {",A,B,C\nA,False,True,True\nB,True,False,False\nC,True,False,False\n", "A|B|C; A-B|A-C"},
      {"# source target length (m)\nA B 10000\nA C 20000\n", chain},
      {"0,1\nA,B\nB,C\n", "A|B|C; A-B|B-C"},
      {"0,1,2\nA,B,10\nA,C,20\n", chain},
      {",A,B,C,Total\nA,0,10,20,30\nB,10,0,0,10\nC,20,0,0,20\nTotal,30,10,20,60\n", chain},
      {",A,B,C,Sum\nA,0,10,20,30\nB,10,0,0,10\nC,20,0,0,20\n", chain},
      {",A,B,C\nA,0,10,20\nB,10,0,0\nC,20,0,0\nTotal,30,10,20\n", chain},
  });
}

TEST(Rows, HaveTheUnitOfTheirGraphOrAWarningOfThatInATitle) {
  ExpectReadings({
      {"Lengths in metres\nsource,destination,length\nA,B,500\n", "A|B; A-B=500",
       "--columns unit=metres"},
      {"Lengths in metres\nsource,destination,length_m\nA,B,500\n", "A|B; A-B=0.5"},
      {R"({"graph": {"units": {"length": "m"}}, )" + NodeLink(R"("length": 500)").substr(1),
       "A|B; A-B=0.5"},
  });
}

}  // namespace
}  // namespace bandway::test
