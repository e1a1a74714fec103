// Lists, matrices and SNDlib files of demands, and turning volumes into lightpaths.
#include "core/readers/demands.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/readers/load_network.h"
#include "tests/core/readers/samples.h"

namespace bandway::test {
namespace {

using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::StartsWith;

constexpr char kLetters[] = "A B\nB C\nC D\n";
constexpr char kNumbers[] = "1 2\n2 3\n3 4\n4 1\n1 3\n";

// Such as "A>B*2 B>C*1", then any warnings, each after " ! ". Or else the error.
std::string Read(const std::string& text, const DemandOptions& options = {},
                 const std::string& network_text = kLetters, absl::string_view columns = "") {
  const auto network = ParseNetwork(network_text, "network").value().network;
  const absl::StatusOr<LoadedDemands> loaded = ParseDemands(
      text, "f", *network, options,
      columns.empty() ? ColumnNames() : ParseColumnNames(columns, kDemandFields).value());
  if (!loaded.ok()) return std::string(loaded.status().message());
  std::string outline;
  for (const auto& [source, destination, count] : loaded->demands) {
    absl::StrAppend(&outline, outline.empty() ? "" : " ", network->node(source).name, ">",
                    network->node(destination).name, "*", count);
  }
  for (const std::string& warning : loaded->warnings) absl::StrAppend(&outline, " ! ", warning);
  return outline;
}

TEST(DemandSamples, AskForTheSameInEveryFormat) {
  const std::string coast = ReadSample("coast.json");
  const std::string expected = "Évora>Lisboa*3 Faro>Setúbal*1 Lisboa>Faro*12";
  for (const char* file : kCountSamples)
    EXPECT_EQ(Read(ReadSample(file), {}, coast), expected) << file;
  for (const char* file : kVolumeSamples) {
    EXPECT_EQ(Read(ReadSample(file), {.wavelength_capacity = 10}, coast), expected) << file;
    EXPECT_THAT(
        Read(ReadSample(file), {}, coast),
        StartsWith(
            "f: the demands are volumes (3 that add up to 147.75); give --wavelength-capacity"));
  }
}

TEST(DemandLists, ReadAsPeopleSaveThem) {
  for (const char* text : {
           "source,destination,count\nA,B,2\nD,C,1\n",
           "Week 12\n\n TO ; From ;Lightpaths\r\nB;A;2,0\r\n;;\r\n C ;D;\r\nA;B;0",
           "src\tdst\tqty\nA\tB\t2.0\nsrc\tdst\tqty\nD\tC\t1\n",
           ",source,destination,count\n0,A,B,2\n1,D,C,1\n",
           "# A comment\nA B 2\nD C 1\n",
       }) {
    EXPECT_EQ(Read(text), "A>B*2 D>C*1") << text;
  }
  EXPECT_EQ(Read("A,B\nA,B\n"), "A>B*1 A>B*1");
  EXPECT_EQ(Read("source,destination\n1.0,3\n", {}, kNumbers), "1>3*1");
  EXPECT_EQ(Read("source,destination\nLe\u0301on,A\n", {}, "L\u00E9on A 1\n"), "Léon>A*1");
  EXPECT_EQ(Read("source,destination,owner\nA,B,us\n"),
            "A>B*1 ! f:1: the column \"owner\" is not used");
}

TEST(DemandLists, NameTheLineOfAMistake) {
  const std::string header = "source,destination,count\n";
  const std::vector<std::pair<std::string, const char*>> errors = {
      {header + "A,B,1\nA,E,1\n", "f:3: no node is named \"E\""},
      {header + "A,A,1\n", "f:2: the source and the destination are both \"A\""},
      {header + "A,B,1.5\n", "f:2: 1.5 is not a whole number of lightpaths"},
      {header + "A,B,-1\n", "f:2: a demand of -1 is outside"},
      {header + "A,B,many\n", "f:2: the count \"many\" is not a number"},
      {header + "A,B,1e12\n", "f:2: the demands come to more than the limit"},
      {header, "f: the file holds no demands above 0"},
      {"source,destination,cuont\nA,B,2\n",
       "f:1: the column \"cuont\" holds numbers, but is not known"},
      {"source,destination,volume\nA,B,\n", "f:2: the volume \"\" is not a number"},
      {ReadSample("coast.gml"), "f: this is not a file of demands"},
  };
  for (const auto& [text, error] : errors) EXPECT_THAT(Read(text), StartsWith(error)) << text;
}

TEST(DemandMatrices, NeedNoNames) {
  for (const char* text : {
           "0,2,0,0\n0,0,0,0\n0,0,0,0\n0,0,1,0\n",
           "A B C D\n- 2 0 0\n0 - 0 0\n0 0 - 0\n0 0 1 -\n",
           "A,0,2,0,0\nB,0,0,0,0\nC,0,0,0,0\nD,0,0,1,0\n",
           "Traffic\nfrom/to;D;C;B;A\nA;;;2,0;\nB;;;;\nC;;;;\nD;;1;;\n",
           "A B C D\nA 0 2 0 0\nB 0 0 0 0\nC 0 0 0 0\nD 0 0 1 0\n",
       }) {
    EXPECT_EQ(Read(text), "A>B*2 D>C*1") << text;
  }
  EXPECT_EQ(Read(",1,2,3,4\n1,0,2,0,0\n2,0,0,0,0\n3,0,0,0,0\n4,0,0,1,0\n", {}, kNumbers),
            "1>2*2 4>3*1");
  EXPECT_EQ(Read("1,2,3,4\n0,2,0,0\n0,0,0,0\n0,0,0,0\n0,0,1,0\n", {}, kNumbers), "1>2*2 4>3*1");
  EXPECT_EQ(Read(",A,B\nA,5,1\nB,0,0\n"),
            "A>B*1 ! f:2: dropped a demand of 5 from \"A\" to itself");
}

TEST(DemandMatrices, MayHaveAHeaderInAnotherCase) {
  EXPECT_EQ(Read("to,TO,LEON\nTO,0,2\nLéon,1,0\n", {}, "TO Léon 1\n"), "TO>Léon*2 Léon>TO*1");
  EXPECT_THAT(Read(",AB,Cd,Ef\nAb,0,1,1\n", {}, "Ab ab 1\nCd Ef 1\n"),
              StartsWith("f:1: no node is named \"AB\""));
}

TEST(DemandMatrices, NameTheCellsThatAreNoNumbers) {
  const std::string rest = "0,0,0,0\n0,0,0,0\n0,0,1,0\n";
  EXPECT_EQ(Read("0,2,x,0\n" + rest), "f:1: the demand \"x\" is not a number");
  EXPECT_EQ(Read("x,2,0,0\n" + rest), "f:1: the demand \"x\" is not a number");
  EXPECT_EQ(Read("NaN,#N/A,0,0\n" + rest), "D>C*1 ! f:1: took \"#N/A\" as no demand");
}

TEST(DemandMatrices, MustFitTheNetwork) {
  EXPECT_THAT(Read("0,1,1,1\n1,0,1,1\n"),
              EndsWith("network's 4 nodes, but this one has 2 rows and 4 columns"));
  EXPECT_THAT(Read(",A,B,C,D\nA,0,1,1\n"), StartsWith("f:2: this row of the matrix has 4 cells"));
  EXPECT_EQ(Read(",A,B,C,A\nA,0,1,1,0\n"), "f:1: \"A\" has two columns");
  EXPECT_EQ(Read(",A,B,C,D\nA,0,1,1,0\nA,0,1,1,0\n"), "f:3: \"A\" has two rows");
  EXPECT_THAT(Read("0,1,2\n1,0,2\n2,1,0\n", {}, "0 1 5\n1 2 5\n"),
              StartsWith("f:1: this could be a list or a matrix"));
}

TEST(Volumes, RoundUpToWavelengths) {
  const std::string volumes = "source,destination,volume\nA,B,2.1\nB,C,2.11\nC,D,0.001\n";
  EXPECT_EQ(Read(volumes, {.wavelength_capacity = 0.7}), "A>B*3 B>C*4 C>D*1");
  EXPECT_EQ(Read(volumes, {.wavelength_capacity = 0}),
            "--wavelength-capacity must be a number above 0");
  EXPECT_THAT(Read("source,destination,count\nA,B,2\n", {.wavelength_capacity = 1}),
              StartsWith("f: the file counts lightpaths"));
  EXPECT_THAT(
      Read("A,B,2.5\n"),
      StartsWith("f:1: 2.5 is not a whole number of lightpaths; if the demands are volumes"));
}

TEST(Volumes, MayBeRates) {
  const DemandOptions by_100 = {.wavelength_capacity = 100};
  for (const char* text : {
           "source,destination,rate\nA,B,400G\nD,C,100GbE\n",
           "source;destination;demand\nA;B;0,4 Tb/s\nD;C;500 Mbps\n",
           "source,destination,rate,unit\nA,B,400,Gbps\nD,C,90000,Mbit/s\n",
           "source,destination,rate,rate_unit\nA,B,0.4,T\nD,C,100,G\n",
           "source,destination,rate,unit\nA,B,400,Mbps\nD,C,100,Mbps\n",
           "source,destination,Rate (Mbps)\nA,B,400\nD,C,0.1G\n",
           "source,destination,path bandwidth\nA,B,400\nD,C,100\n",
           "A B 400G\nD C 100G\n",
           "A B 400 Gb/s\nD C 100 Gb/s\n",
           ",B,C\nA,400G,\nD,,100G\n",
           "0,400G,0,0\n0,0,0,0\n0,0,0,0\n0,0,10G,0\n",
       }) {
    EXPECT_EQ(Read(text, by_100), "A>B*4 D>C*1") << text;
  }
  EXPECT_THAT(Read("A B 400G\n"),
              StartsWith("f: the demands are volumes (1 that add up to 400 in \"Gb/s\")"));
  EXPECT_EQ(Read("A B 1T\nD C 200\n", by_100),
            "A>B*10 D>C*2 ! f:2: this volume has no unit, though others do; took Gb/s");
  EXPECT_EQ(Read("from,to,count\nA,B,100G\n"), "f:2: the count \"100G\" is not a number");
  EXPECT_EQ(Read("from,to,rate\nA,B,100 km\n", by_100),
            "f:2: the volume \"100 km\" is not a number");
  EXPECT_THAT(Read("from,to,rate,unit\nA,B,1,G\nA,B,1,ODU\n", by_100),
              StartsWith("f:3: \"ODU\" is no unit of rate"));
}

TEST(Totals, AreNoDemands) {
  for (const char* text : {
           ",B,C,Total\nA,2,0,2\nD,0,1,1\nTotal,2,1,3\n",
           "Total traffic,Sum,B,C\nGrand Total,3,2,1\nA,2,2,0\nD,1,0,1\n",
           ",B,C\nA,2,0\nD,0,1\nAll,2,1\n",
           "B C Total\nA 2 0 2\nD 0 1 1\n",
           "A,B,C,D,Total\n0,2,0,0,2\n0,0,0,0,0\n0,0,0,0,0\n0,0,1,0,1\n",
           "from,to,count\nA,B,2\nD,C,1\nTotal,,3\n",
       }) {
    EXPECT_EQ(Read(text), "A>B*2 D>C*1") << text;
  }
  EXPECT_EQ(Read(",A,Total\nA,0,1\nTotal,2,0\n", {}, "A Total 1\n"), "A>Total*1 Total>A*2");
}

TEST(DemandColumns, AreNamedOrRefused) {
  const std::string list = "De,Para,Canais,Carga\nA,B,2,30\n";
  const auto read = [&](const char* columns, const DemandOptions& options = {}) {
    return Read(list, options, kLetters, columns);
  };
  EXPECT_EQ(read("source=de,destination=Para,count=Canais"),
            "A>B*2 ! f:1: the column \"Carga\" is not used");
  EXPECT_THAT(read("source=Para,destination=De,volume=Carga", {.wavelength_capacity = 10}),
              StartsWith("B>A*3 !"));
  EXPECT_THAT(read("source=De,destination=Para,count=Canal"),
              StartsWith("f:1: --demand-columns \"count=Canal\": there is no such column"));
  EXPECT_THAT(read("source=De,destination=Para,count=Canais,volume=Carga"), EndsWith("not both"));
  EXPECT_THAT(read("source=De,destination=Para,count=Canais,unit=Carga"),
              HasSubstr("unit does not apply"));
  EXPECT_THAT(Read(ReadSample("coast.sndlib.xml"), {}, ReadSample("coast.json"), "count=x"),
              HasSubstr("does not apply to the format sndlib-xml"));
  for (const std::string& text :
       {list, std::string("De,Para\nA,B\n"), std::string("from,to,Canais\nA,B,2\n"),
        std::string("from,Para\nA,B\n")}) {
    EXPECT_THAT(Read(text), HasSubstr("--demand-columns")) << text;
  }
}

TEST(Volumes, ShareATotalByLargestRemainders) {
  const std::string volumes = "source,destination,volume\nA,B,10\nB,C,10\nC,D,25\n";
  EXPECT_EQ(Read(volumes, {.total_lightpaths = 10}), "A>B*2 B>C*2 C>D*6");
  EXPECT_EQ(Read(volumes, {.total_lightpaths = 7}), "A>B*2 B>C*1 C>D*4");
  EXPECT_EQ(Read(volumes, {.total_lightpaths = 1}),
            "C>D*1 ! f: a total of 1 lightpath leaves 2 of the 3 demands with none");
  EXPECT_THAT(Read(volumes, {.total_lightpaths = 0}),
              StartsWith("--total-lightpaths must be from 1"));
}

}  // namespace
}  // namespace bandway::test
