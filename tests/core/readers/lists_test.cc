// Risk groups, wavelengths and positions, however their lists are spelled.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "absl/strings/match.h"
#include "tests/core/readers/readings.h"

namespace bandway::test {
namespace {

using ::testing::HasSubstr;

// Such as "a+b|b": the risk groups of each link. Then any warnings, each after " ! ".
std::string Groups(const std::string& text, absl::string_view columns = "") {
  const absl::StatusOr<LoadedNetwork> loaded = ParseWith(text, columns);
  if (!loaded.ok()) return std::string(loaded.status().message());
  std::vector<std::string> links;
  for (const LinkSpec& link : loaded->network->spec().links) {
    links.push_back(absl::StrJoin(link.srlgs, "+"));
  }
  std::string groups = absl::StrJoin(links, "|");
  for (const std::string& warning : loaded->warnings) absl::StrAppend(&groups, " ! ", warning);
  return groups;
}

// A chain of links with these cells in a column of that `name`.
std::string Cells(const std::vector<std::string>& cells, absl::string_view name = "srlgs") {
  std::string text = absl::StrCat("source\ttarget\t", name, "\n");
  for (size_t i = 0; i < cells.size(); ++i)
    absl::StrAppend(&text, i, "\t", i + 1, "\t", cells[i], "\n");
  return text;
}

TEST(RiskGroups, AreTheSameInEverySpellingAndFormat) {
  for (const char* list : {"d1;d2",
                           "d2 | d1",
                           "d1 d2",
                           "d1\u00A0d2",
                           "['d1', 'd2']",
                           R"(["d1","d\u0032"])",
                           "[d1, d2]",
                           "['d1',\u00A0'd2']",
                           "('d1', 'd2')",
                           "{'d1', 'd2'}",
                           "{d1,d2}",
                           "['d1' 'd2']",
                           "[d1 d2]",
                           "[u'd1', u'd2', None]",
                           "frozenset({'d1', 'd2'})",
                           "array(['d1', 'd2'], dtype=object)",
                           R"(c("d1", "d2"))",
                           "[['d1'], ['d2']]",
                           "[{'id': 'd1'}, {'id': 'd2'}]",
                           "'d1'; 'd2'",
                           "[\u2018d1\u2019, \u2018d2\u2019]"}) {
    SCOPED_TRACE(list);
    const std::string text = list;
    EXPECT_EQ(Groups(Cells({text})), "d1+d2");
    EXPECT_EQ(Groups(GraphMl({{"srlgs", list}})), "d1+d2");
    if (absl::StrContains(text, '"')) continue;
    EXPECT_EQ(Groups(Gml("edge [ source 1 target 2 srlg \"" + text + "\" ]")), "d1+d2");
    EXPECT_EQ(Groups(NodeLink("\"srlgs\": \"" + text + "\"")), "d1+d2");
    EXPECT_EQ(Groups("A B {'length': 5, 'srlgs': \"" + text + "\"}\n"), "d1+d2");
  }
  for (const std::string& text :
       {std::string("A B {'srlgs': ['d1', 'd2'], 'length': 5}\n"),
        Gml(R"(edge [ source 1 target 2 srlgs "_networkx_list_start" srlgs "d1" srlgs "d2" ])"),
        Gml(R"(edge [ source 1 target 2 srlg [ id "d1" ] srlg [ id "d2" ] ])"),
        NodeLink(R"("srlgs": [{"id": "d1", "name": "x"}, {"id": "d2"}])"),
        NodeLink(R"("te-srlgs": {"value": ["d1", "d2"]})"),
        GraphMl({{"srlgs", "<srlg>d1</srlg><srlg id='d2'/>"}}),
        std::string("from,to,SRLG 1,SRLG 2\nA,B,d1,d2\n"),
        std::string("from,to,srlg\nA,B,d1\nB,A,d2\n"), std::string("# from to srlgs\nA B d1;d2\n"),
        std::string("from to srlgs\nA B d1,d2\n"),
        Gnpy(R"({"uid": "1", "type": "Fiber", "metadata": {"srlgs": ["d1"]}},)"
             R"({"uid": "2", "type": "Fiber", "params": {"srlg": "d2"}})",
             {"A1B", "B2A"})}) {
    EXPECT_EQ(Groups(text), "d1+d2") << text;
  }
}

TEST(RiskGroups, KeepTheirNamesWhole) {
  EXPECT_EQ(Groups(Cells({"[]", "set()", "[nan]", "[np.int64(7)]", "7.0 8.0"})), "|||7|7+8");
  EXPECT_EQ(Groups(Cells({"north duct", "south duct", "duct 7", "duct (old)", "[old] bridge",
                          "King's Cross", "'s-Hertogenbosch", "['x, y', 'A1 M25']",
                          R"(["Z\u00fcrich \ud83d\ude00"])"})),
            "north duct|south duct|duct 7|duct (old)|[old] bridge|King's Cross|'s-Hertogenbosch|"
            "A1 M25+x, y|Zürich \U0001F600");
  EXPECT_EQ(Groups(Cells({"['north duct']", "north"})), "north duct|north");
}

TEST(RiskGroups, AreSharedInCaseOfDoubt) {
  EXPECT_THAT(
      Groups(Cells({"river tunnel", "tunnel"})),
      ::testing::StartsWith(
          "river tunnel+tunnel|tunnel ! f:2: the risk group \"river tunnel\" may be a list"));
  EXPECT_THAT(Groups(Cells({"1/2", "2/3"})), ::testing::StartsWith("1/2+2|2+2/3 !"));
  EXPECT_THAT(Groups(Cells({"['A1 M25']", "A1 M25"})),
              ::testing::StartsWith("A1+A1 M25+M25|A1+M25 !"));
  for (const char* twin : {"Duct-7", "duct 7", "duct07"}) {
    EXPECT_THAT(Groups(Cells({"duct-7", twin})),
                HasSubstr("\"duct-7\" on line 2 are two risk groups"));
  }
  EXPECT_EQ(Groups(Cells({"1-11", "11-1", "111", "12"})), "1-11|11-1|111|12");
  for (const auto& [cells, groups] : std::vector<std::pair<std::vector<std::string>, const char*>>{
           {{"duct 1/duct 2", "duct 2"}, "duct 1/duct 2+duct 2|duct 2 !"},
           {{"101-103", "102"}, "101-103+102|102 !"},
           {{"ductA ductB", "ductB ductC"}, "ductA ductB+ductB|ductB+ductB ductC !"},
           {{"north duct and old bridge", "old bridge"},
            "north duct and old bridge+old bridge|old bridge !"}}) {
    EXPECT_THAT(Groups(Cells(cells)), ::testing::StartsWith(groups));
  }
  EXPECT_EQ(Groups(Cells({"SRLG 1 SRLG 2", "duct 1 and duct 2"})), "SRLG 1+SRLG 2|duct 1+duct 2");
}

TEST(RiskGroups, MayEachHaveAColumnOfMarks) {
  EXPECT_EQ(Groups("from,to,SRLG-101,SRLG-102\nA,B,x,\nB,C,x,X\nC,D\n"),
            "SRLG-101|SRLG-101+SRLG-102|");
  EXPECT_EQ(Groups("from,to,srlg1,srlg2\nA,B,1,0\nB,C,0,1\n"), "srlg1|srlg2");
  EXPECT_EQ(Groups("from,to,srlg1,srlg2\nA,B,1,0\nB,C,2,\n"), "0+1|2");
}

TEST(RiskGroups, AreFoundInNestedAttributesAndRepeatedRows) {
  EXPECT_EQ(Groups(NodeLink(R"("properties": {"te": {"srlg": [1, 2]}})")), "1+2");
  EXPECT_EQ(Groups(Gml("edge [ source 1 target 2 data [ srlg 1 ] ]")), "1");
  EXPECT_THAT(Groups("from,to,name,srlg\nA,B,L,d1\nA,B,L,d2\n"),
              ::testing::StartsWith("d1+d2|d1+d2 ! f:2: line 3 repeats this link"));
  EXPECT_THAT(Groups("from,to,km,srlg\nA,B,10,d1\nA,B,10,d2\n"), HasSubstr("count as diverse"));
  EXPECT_EQ(Groups("from,to,km,srlg\nA,B,10,d1\nA,B,12,d2\n"), "d1|d2");
}

TEST(RiskGroups, ThatCannotBeReadAreRefused) {
  ExpectErrors({
      {"from,to,srlgs,name\nA,B,['a', 'b']\n", "f:2: the brackets or quotes of the list \"['a'\""},
      {Cells({"ducts: ['a', 'b']"}), "f:2: the brackets or quotes"},
      {Cells({"['a', 'b]"}), "f:2: the brackets or quotes"},
      {NodeLink(R"("srlgs": {"duct": 0.1})"), "f:1: expected the items of a list"},
      {"A B {'srlgs': ['a'}\n", "f:1: cannot read a list or dictionary"},
      {Cells({Repeat("[", 100'000)}), "f:2: the brackets or quotes"},
  });
}

TEST(RiskGroups, GoByLongerNamesOrAreWarnedOf) {
  for (const char* name : {"sharedRiskLinkGroup", "Shared Risk Groups", "srlg_ids", "risk_group",
                           "SRLG list", "link_srlgs", "SRG"}) {
    EXPECT_EQ(Groups(Cells({"d"}, name)), "d") << name;
    EXPECT_EQ(Groups(GraphMl({{name, "d"}})), "d") << name;
  }
  for (const char* name : {"Duct", "conduit_id", "srlg_tags", "Risk zone"}) {
    for (const std::string& text :
         {Cells({"d"}, name), GraphMl({{name, "d"}}), absl::StrCat("A B {'", name, "': 'd'}")}) {
      EXPECT_THAT(Groups(text), HasSubstr("is not used, but looks like risk groups")) << text;
      EXPECT_EQ(Groups(text, absl::StrCat("srlgs=", name)), "d") << text;
    }
  }
  EXPECT_EQ(Groups(Cells({"d"}, "product")), " ! f:1: the column \"product\" is not used");
  EXPECT_THAT(Groups("from,to,c,e,f,g,h,k,duct\nA,B\n"), HasSubstr("looks like risk groups"));
  EXPECT_THAT(Groups(Gml("srlg [ links 0 ] edge [ source 1 target 2 ]")),
              HasSubstr("only from an attribute of each link"));
  EXPECT_EQ(Groups("from,to,srlgs,duct,bridge\nA,B,s,d,b\n", "srlgs=duct,srlgs=bridge"), "b+d+s");
}

TEST(Wavelengths, ComeInListsAndRanges) {
  const std::string name = "unavailable_wavelengths";
  for (const std::string& text :
       {Cells({"3 16-18"}, name), Cells({"[3, 16, 17, 18]"}, name), Cells({"16 - 18;3"}, name),
        Cells({"3,16..18"}, "Blocked wavelengths"), GraphMl({{name.c_str(), "3, 16\u201318"}}),
        NodeLink(R"("unavailable_wavelengths": [3, "16 to 18"])"),
        Gml(absl::StrCat("edge [ source 1 target 2 ", name, " \"_networkx_list_start\" ", name,
                         " 3 ", name, " \"16-18\" ]")),
        std::string("A B {'unavailable_wavelengths': [3, 16, 17, 18]}")}) {
    EXPECT_THAT(Spec(text).links[0].unavailable_wavelengths, ::testing::ElementsAre(3, 16, 17, 18))
        << text;
  }
  ExpectErrors({
      {Cells({"19-16"}, name), "f:2: the range of wavelengths \"19-16\" must rise"},
      {Cells({"0-2000000000"}, name), "f:2: the range of wavelengths"},
      {Cells({"60-64"}, name), "f:2: wavelength 64 is outside 0 to 63"},
      {Cells({"16-"}, name), "f:2: the unavailable wavelength \"16-\" is not a whole number"},
  });
}

TEST(Positions, ComeInListsOfAnySpelling) {
  ExpectReadings({
      {GmlPair("pos 5.5 pos 1.5", "pos 5.5 pos 2.5"), "1|2; 1-2=111.195"},
      {GmlPair("pos \"(5.5, 1.5)\"", "pos \"[5.5 2.5]\""), "1|2; 1-2=111.195"},
      {GmlPair("pos 0.5 pos 0.1", "pos 0.5 pos 0.2"), "1|2; 1-2"},
      {GmlPair("position \"top left\"", "pos 5.5 pos 2.5 pos 9"), "1|2; 1-2"},
  });
}

}  // namespace
}  // namespace bandway::test
