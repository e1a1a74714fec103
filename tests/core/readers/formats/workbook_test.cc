// Workbooks of both kinds, as networks and as demands.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/readers/limits.h"
#include "tests/core/readers/formats/outline.h"
#include "tests/core/readers/samples.h"
#include "tests/support/workbook_writers.h"

namespace bandway::test {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;
using Sheets = std::vector<SheetToWrite>;
using Rows = std::vector<std::vector<CellToWrite>>;

class Workbooks : public ::testing::TestWithParam<std::string (*)(const Sheets&)> {
 protected:
  static std::string Book(const Sheets& sheets) { return GetParam()(sheets); }
  static std::string Read(const Sheets& sheets, absl::string_view columns = "") {
    return NetworkIn(Book(sheets), columns);
  }
  static std::string ReadRows(const Rows& rows, absl::string_view columns = "") {
    return Read({{"S", rows}}, columns);
  }

  // `spans` go below GNPy's header, from row 3, and `sites` from row 2.
  static Sheets Gnpy(Rows sites, Rows spans) {
    sites.insert(sites.begin(), {"City", "Type"});
    spans.insert(spans.begin(),
                 {{"", "", "east cable", "", "", "west"},
                  {"Node A", "Node Z", "Distance (km)", "Cable id", "SRLG", "Distance (km)"}});
    return {{"Nodes", sites}, {"Links", spans}, {"Eqpt", {{"Node A", "Node Z"}, {"A", "B"}}}};
  }

  const Rows links_ = {{"from", "to", "km"}, {"A", "B", 5.0}, {"B", "C", 6.0}};
  const Rows demands_ = {{"from", "to", "count"}, {"A", "C", 2.0}};
};

INSTANTIATE_TEST_SUITE_P(, Workbooks, ::testing::Values(WriteXlsx, WriteXls),
                         [](const auto& each) { return each.index == 0 ? "Xlsx" : "Xls"; });

TEST_P(Workbooks, FollowTheRulesOfTables) {
  EXPECT_EQ(ReadRows({{"", "The plan, \"final\""},
                      {},
                      {"", "Side A", "Side Z", "Length\n(m)", "Risk groups"},
                      {"", "Łódź", "Tōkyō 🗼", 1500.0, "duct-1\nduct-2"},
                      {"", "Łódź", 100000.0, "2 km", 7.0}}),
            "Łódź|Tōkyō 🗼|100000; Łódź-Tōkyō 🗼=1.5[duct-1,duct-2]|Łódź-100000=2[7]");
  EXPECT_EQ(ReadRows({{"De", "Para", "Custo"}, {"A", "B", 5.0}},
                     "source=De,destination=Para,length=Custo"),
            "A|B; A-B=5");
  EXPECT_EQ(ReadRows({{"", "A", "B", "C"}, {"A", "", 5.0}, {"B", 5.0, "", 6.0}, {"C", "", 6.0}}),
            "A|B|C; A-B=5|B-C=6");
  EXPECT_EQ(DemandsIn(Book({{"S", {{"", "A", "B"}, {"A", "", 2.0}, {"B", 1.0}}}})), "A>B*2 B>A*1");
}

TEST_P(Workbooks, HaveExactNumbersBesideDecimalCommas) {
  EXPECT_EQ(ReadRows({{"from", "to", "km"}, {"A", "B", 1.234}, {"B", "C", "12,5"}}),
            "A|B|C; A-B=1.234|B-C=12.5");
}

TEST_P(Workbooks, GiveTheResultsOfFormulasAndWarnOfErrors) {
  EXPECT_EQ(ReadRows({{"from", "to", "km", "srlg"}, {"A", "B", Formula{80.5}, Formula{"duct"}}}),
            "A|B; A-B=80.5[duct]");
  EXPECT_THAT(ReadRows({{"from", "to", "srlg"}, {"A", "B", ErrorCell()}}),
              HasSubstr("f: sheet \"S\", row 2: C2 holds the error \"#REF!\""));
}

TEST_P(Workbooks, ShareAMergedRiskGroupAmongItsRows) {
  EXPECT_EQ(Read({{"S",
                   {{"from", "to", "srlg"}, {"A", "B", "duct"}, {}, {"B", "C"}, {"C", "A"}},
                   {{1, 3, 2}}}}),
            "A|B|C; A-B[duct]|B-C[duct]|C-A");
}

TEST_P(Workbooks, TakeALinkMergedDownItsRiskGroupsForOne) {
  EXPECT_THAT(
      Read({{"S", {{"from", "to", "srlg"}, {"A", "B", "d1"}, {"A", "B", "d2"}}, {{1, 2, 0}}}}),
      testing::AllOf(HasSubstr("A|B; A-B[d1"), HasSubstr("so both are one link")));
}

TEST_P(Workbooks, NameTheSheetAndRowOfAnError) {
  EXPECT_EQ(ReadRows({{}, {"from", "to", "km"}, {"A", "B\nb\nb", 1.0}, {}, {"B", "C", "far"}}),
            "f: sheet \"S\", row 5: the length \"far\" is not a number");
  EXPECT_THAT(DemandsIn(Book({{"Traffic", {{"from", "to"}, {"A", "D"}}}})),
              StartsWith("f: sheet \"Traffic\", row 2: "));
  EXPECT_THAT(
      Read({{"Links", links_}, {"Nodes", {{"name", "converters"}, {"A"}, {"B", -1.0}, {"C"}}}}),
      StartsWith("f: sheet \"Nodes\", row 3: "));
}

TEST_P(Workbooks, ChooseSheetsByNameOrElseByHeader) {
  const Rows notes = {{"Author", "Ana"}, {"State", "draft"}};
  const Rows other = {{"from", "to", "km"}, {"X", "Y", 1.0}};
  for (const Sheets& sheets :
       {Sheets{{"Notes", notes},
               {"Old", other},
               {"Fibre spans", links_},
               {"Network traffic", demands_}},
        Sheets{{"Notes", notes}, {"Sheet2", demands_}, {"Sheet3", links_}},
        Sheets{{"Links", other, {}, true}, {"Sheet2", links_}, {"Sheet3", demands_}}}) {
    EXPECT_EQ(Read(sheets), "A|B|C; A-B=5|B-C=6");
    EXPECT_EQ(DemandsIn(Book(sheets)), "A>C*2");
  }
  EXPECT_THAT(AssumedOf(Book({{"Notes", notes}, {"S", links_}})),
              HasSubstr("the links are in the sheet \"S\", of \"Notes\", \"S\""));
  EXPECT_THAT(Read({{"2025", links_}, {"2026", other}}),
              StartsWith("A|B|C; A-B=5|B-C=6 ! f: the sheet \"2026\" may hold links too"));
  EXPECT_THAT(Read({{"Links", links_}, {"Ducts", notes}}),
              HasSubstr("\"Ducts\" looks like risk groups"));
  EXPECT_THAT(Read({{"Demands", demands_}}),
              StartsWith("f: found no sheet of links among \"Demands\""));
  EXPECT_THAT(DemandsIn(Book({{"Links", links_}})), StartsWith("f: found no sheet of demands"));
}

TEST_P(Workbooks, TakeNodesFromTheirOwnSheet) {
  const Rows sites = {{"Our sites"},
                      {"Name", "Code", "N", "Lon"},
                      {"Cedar", "C", "38,5", -8.0},
                      {"Ash", "A"},
                      {"Birch", "B"}};
  EXPECT_EQ(Read({{"Sites", sites}, {"Links", links_}}, "latitude=N"),
            "C@38.5,-8|A|B; A-B=5|B-C=6");
  EXPECT_THAT(Read({{"Sites", sites}, {"Links", links_}}, "latitude=N,node_name=Name"),
              StartsWith("Cedar@38.5,-8|Ash|Birch;"));
  EXPECT_THAT(Read({{"Sites", {{"name"}, {"A"}, {"B"}}}, {"Links", links_}}),
              HasSubstr("\"Links\", row 3: \"C\" is not in the sheet of nodes"));
  EXPECT_THAT(Read({{"Sites", {{"name"}, {"X"}}}, {"Links", links_}}),
              HasSubstr("f: sheet \"Sites\": this sheet is not used"));
  EXPECT_EQ(Read({{"Sites", {{"name"}, {"A"}, {"A"}}}, {"Links", links_}}),
            "f: sheet \"Sites\", row 3: \"A\" is also in row 2");
}

TEST_P(Workbooks, OfGnpyJoinTheSpansBetweenRoadms) {
  const Rows sites = {{"A", "ROADM"}, {"amp", "ILA"}, {"splice", "FUSED"}, {"hut"}, {"B", "ROADM"}};
  // The second span is written from its far end, so each way has one long span and one short.
  EXPECT_EQ(Read(Gnpy(sites, {{"A", "amp", 10.0, "F1", "duct", 11.0},
                              {"splice", "amp", 20.0, "F2", "", 21.0},
                              {"splice", "B", 30.0, "F3", "bridge"},
                              {"B", "hut", 1.0},
                              {"hut", "A", 2.0}})),
            "A|B; A-B=61[bridge,duct]|A-B_2=3");
}

TEST_P(Workbooks, OfGnpyAreMendedAsGnpyMendsThem) {
  const Rows roadms = {{"A", "ROADM"}, {"B", "ROADM"}};
  EXPECT_THAT(Read(Gnpy(roadms, {{"A", "B"}})),
              StartsWith("A|B; A-B=80 ! f: sheet \"Links\", row 3: this span has no distance"));
  EXPECT_THAT(Read(Gnpy(roadms, {{"A", "B", 5.0, "", "", 7.0}})),
              StartsWith("A|B; A-B=7 ! f: sheet \"Links\", row 3: \"A\" to \"B\" is 5 km, but 7"));
  EXPECT_THAT(Read(Gnpy({{"A", "ILA"}, {"B"}}, {{"A", "B", 5.0}})),
              StartsWith("A|B; A-B=5 ! f: sheet \"Nodes\", row 2: \"A\" is an ILA with 1 span"));
  EXPECT_THAT(Read(Gnpy({{"A"}, {"B", "roadm"}, {"C"}}, {{"A", "B", 5.0}, {"B", "C", 1.0}})),
              StartsWith("A|C; A-C=6 ! f: sheet \"Nodes\", row 3: the type \"roadm\""));
  EXPECT_THAT(Read(Gnpy({{"A", "FUSED"}, {"B"}}, {{"A", "B", 5.0}})),
              StartsWith("f: sheet \"Nodes\", row 2: \"A\" is FUSED"));
  EXPECT_THAT(Read(Gnpy(roadms, {{"A", "D", 5.0}})),
              StartsWith("f: sheet \"Links\", row 3: \"D\" is not in the sheet of nodes"));

  const Sheets one_cable = Gnpy(roadms, {{"A", "B", 5.0, "F1"}, {"B", "A", 5.0, "F1"}});
  EXPECT_THAT(Read(one_cable), HasSubstr("\"Cable id\" is not used, but looks like risk groups"));
  EXPECT_EQ(Read(one_cable, "srlgs=Cable id"), "A|B; A-B=5[F1]|A-B_2=5[F1]");
}

TEST_P(Workbooks, OfGnpyHaveTheirServicesAsDemands) {
  Sheets sheets = Gnpy({{"A"}, {"B"}}, {{"A", "B", 5.0}});
  sheets.push_back(
      {"Service",
       {{"", "", "", "optional"},
        {"route id", "Source", "Destination", "System: nb of channels", "path bandwidth"},
        {0.0, "A", "B", 80.0, 300.0}}});
  EXPECT_THAT(DemandsIn(Book(sheets), {.wavelength_capacity = 100}), StartsWith("A>B*3"));
}

TEST_P(Workbooks, KeepToTheLimitsWhenUnpacked) {
  const std::string text(30'000, 'x');
  EXPECT_THAT(ReadRows(Rows(kMaxFileBytes / text.size() + 1, {text})),
              StartsWith("f: unpacked, the workbook passes the limit"));

  Rows sparse(1000, {"A", "B"});
  sparse[0].resize(16'384);
  sparse[0].back() = "stray";
  EXPECT_THAT(ReadRows(sparse),
              StartsWith("f: sheet \"S\", row 1: with XFD1, the rows span more cells"));
  EXPECT_THAT(Read(Sheets(kMaxSheets + 1, {"S"})), StartsWith("f: the workbook has more sheets"));
}

TEST_P(Workbooks, ThatAreCutShortAreRefused) {
  const std::string whole = Book({{"S", links_}});
  // Only padding lies in an .xls file's last sector.
  for (size_t size = 8; size + 512 < whole.size(); size += 61) {
    EXPECT_THAT(NetworkIn(whole.substr(0, size)), HasSubstr("damaged or cut short")) << size;
  }
}

// With `cell` as the length of its one link.
std::string XlsxWithCell(absl::string_view cell, absl::string_view settings = "") {
  ZipMembers members = XlsxMembers({{"S", {{"from", "to", "km"}, {"A", "B", 5.0}}}});
  absl::StrReplaceAll({{R"(<c r="C2"><v>5</v></c>)", cell}}, &members["xl/sheet1.xml"]);
  absl::StrReplaceAll({{"</sheets>", absl::StrCat("</sheets>", settings)}},
                      &members["xl/workbook.xml"]);
  return Zip(members);
}

TEST(Xlsx, ReadsWhatOtherWritersWrite) {
  ZipMembers members;
  for (const absl::string_view line :
       absl::StrSplit(ReadSample("xlsx_parts.txt"), '\n', absl::SkipEmpty())) {
    members.insert(
        std::pair<std::string, std::string>(absl::StrSplit(line, absl::MaxSplits(' ', 1))));
  }
  EXPECT_EQ(NetworkIn(Zip(members)), "Évora|Faro; Évora-Faro=225.5[duct-1,duct-2]");
}

TEST(Xlsx, RefusesAFormulaWithoutItsResult) {
  const char* error = "f: sheet \"S\", row 2: the formula in C2 was saved without its result";
  EXPECT_THAT(NetworkIn(XlsxWithCell("<c><f>1+1</f><v/></c>")), StartsWith(error));
  EXPECT_THAT(
      NetworkIn(XlsxWithCell("<c><f>1+1</f><v>0</v></c>", R"(<calcPr fullCalcOnLoad="1"/>)")),
      StartsWith(error));
  EXPECT_EQ(NetworkIn(XlsxWithCell("<c><f>1-1</f><v>0</v></c>")), "A|B; A-B=0");
}

TEST(Xlsx, RefusesDamageAndBombs) {
  for (const char* cell :
       {R"(<c t="s"><v>99</v></c>)", R"(<c r="A9999999"><v>1</v></c>)", R"(<c r="9"><v>1</v></c>)",
        "<c><v>x</v></c>", "<c>", "<c t=\"str\"><v>\xFF</v></c>"}) {
    EXPECT_THAT(NetworkIn(XlsxWithCell(cell)), StartsWith("f: this workbook is damaged")) << cell;
  }
  EXPECT_THAT(NetworkIn(XlsxWithCell(std::string(kMaxFileBytes, ' '))),
              StartsWith("f: unpacked, the workbook passes the limit"));
}

// With `records` after the cells of its one link, A-B.
std::string XlsWithRecords(const std::string& records) {
  std::string stream = XlsStream({{"S", {{"from", "to", "km", "srlg"}, {"A", "B"}}}});
  return CompoundFileOf("Workbook", stream.insert(stream.size() - 4, records));
}

TEST(Xls, ReadsWhatOtherWritersWrite) {
  EXPECT_THAT(NetworkIn(ReadSample("coast.gnpy.xls")),
              ::testing::EndsWith("Setúbal@38.52,-8.89; Évora-Faro=225.5|Évora-Setúbal=103|"
                                  "Faro-Lisboa=278|Lisboa-Setúbal=48.25"));
  const std::string c2 = LowBytes(1, 2) + LowBytes(2, 4);
  // An integer and the top of a double, in one record.
  EXPECT_EQ(NetworkIn(XlsWithRecords(XlsRecord(
                0xBD, c2 + LowBytes(80 * 4 + 2, 6) + LowBytes(0x401C'0000, 4) + LowBytes(3, 2)))),
            "A|B; A-B=80[7]");
  const std::string text = XlsRecord(0x204, c2 + LowBytes(2, 3) + "45");
  EXPECT_EQ(NetworkIn(XlsWithRecords(text)), "A|B; A-B=45");
  EXPECT_EQ(NetworkIn(XlsWithRecords(XlsRecord(0x809, "") + text + XlsRecord(0x0A, ""))),
            "A|B; A-B");  // A chart.
}

TEST(Xls, ReadsAFileTooLargeForItsHeader) {
  std::string stream = XlsStream({{"S", {{"A", "B", 5.0}}}});
  stream.resize(16 << 20);
  EXPECT_EQ(NetworkIn(CompoundFileOf("Workbook", stream)), "A|B; A-B=5");
}

TEST(Xls, RefusesPasswordsAndLoops) {
  std::string stream = XlsStream({{"S", {{"A", "B"}}}});
  EXPECT_THAT(
      NetworkIn(CompoundFileOf("Workbook", std::string(stream).insert(20, XlsRecord(0x2F, "")))),
      StartsWith("f: this is an encrypted workbook"));
  stream.resize(4096);
  std::string file = CompoundFileOf("Workbook", stream);
  file.replace(file.size() - 512, 4, LowBytes(0, 4));  // The first sector follows itself.
  EXPECT_THAT(NetworkIn(file), StartsWith("f: this workbook is damaged"));
}

}  // namespace
}  // namespace bandway::test
