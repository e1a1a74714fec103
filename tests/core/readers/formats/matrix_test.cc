// Adjacency and distance matrices as networks.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/core/readers/formats/outline.h"
#include "tests/core/readers/samples.h"

namespace bandway::test {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

TEST(Matrix, WithoutNamesIsNumberedFromOne) {
  for (const char* text : {
           "4\n0 80 0 60\n80 0 50 0\n0 50 0 70\n60 0 70 0\n",
           "0,80,0,60\n80,0,50,0\n0,50,0,70\n60,0,70,0",
           "A ring of 4 (km)\n0 80 0 60\n80 0 50 0\n0 50 0 70\n60 0 70 0",
           ",80,0,60\n80,,50,0\n0,50,,70\n60,0,70,",
           "Ring\n,80,,60\n80,,50,\n,50,,70\n60,,70,",
           "0,80,0,60,,\n80,0,50,0,,\n0,50,0,70,,\n60,0,70,0,,",
           "- 80 inf 60\n80 - 50 Inf\n-1 50 - 70\n60 NaN 70 -",
           "0.0e+00 8.0e+01 0.0e+00 6.0e+01\n8e1 0 5e1 0\n0 5e1 0 7e1\n6e1 0 7e1 0",
           "0 80 0 60\n0 0 50 0\n0 0 0 70\n0 0 0 0",
           "1,2,3,4\n0,80,0,60\n80,0,50,0\n0,50,0,70\n60,0,70,0",
           ",1,2,3,4\n1,0,80,0,60\n2,80,0,50,0\n3,0,50,0,70\n4,60,0,70,0",
           "1 2 3 4\n1 0 80 0 60\n2 80 0 50 0\n3 0 50 0 70\n4 60 0 70 0",
           "1 0 80 0 60\n2 80 0 50 0\n3 0 50 0 70\n4 60 0 70 0",
       }) {
    EXPECT_EQ(NetworkIn(text), "1|2|3|4; 1-2=80|1-4=60|2-3=50|3-4=70") << text;
  }
  EXPECT_EQ(NetworkIn("0\n80 0\n0 50 0\n60 0 70 0"), "1|2|3|4; 2-1=80|3-2=50|4-1=60|4-3=70");
  EXPECT_EQ(NetworkIn("0 1 0\n1 0 1\n0 1 0"), "1|2|3; 1-2|2-3");
}

TEST(Matrix, HasNamesAboveOrBeside) {
  for (const char* text : {
           ",a,b,c\nA,0,1.5,0\nB,1.5,0,7\nC,0,7,0",
           ",A,B,C\nA,0,1.5,0\nB,1.5,0,7\nC,0,7,0",
           "from\\to;A;B;C\nA;;1,5;\nB;1,5;;7\nC;;7;",
           "Source,A,B,C\nA,x,1.5,-\nB,1.5,x,7\nC,-,7,x",
           "  A B C\nA 0 1.5 0\nB 1.5 0 7\nC 0 7 0",
           "A,B,C\nA,,1.5,\nB,1.5,,7\nC,,7,",
           "A,B,C\n0,1.5,0\n1.5,0,7\n0,7,0",
           "A 0 1.5 0\nB 1.5 0 7\nC 0 7 0",
           ",A,B,C\nA,,1.5,\nB,,,7\nC,,,",
           "Distance (m),A,B,C\nA,0,1500,0\nB,1500,0,7 km\nC,0,7000,0",
       }) {
    EXPECT_EQ(NetworkIn(text), "A|B|C; A-B=1.5|B-C=7") << text;
  }
  EXPECT_EQ(NetworkIn(",A,B\nB,80,0\nA,0,80"), "A|B; B-A=80");
  EXPECT_EQ(NetworkIn(ReadSample("coast.matrix.csv")),
            "Évora|Faro|Lisboa|Setúbal; "
            "Évora-Faro=225.5|Évora-Setúbal=103|Faro-Lisboa=278|Lisboa-Setúbal=48.25");
}

TEST(Matrix, TakesAUnitFromItsTitleOrTheUser) {
  EXPECT_EQ(NetworkIn("Lengths in miles\n,A,B\nA,0,100\nB,100,0"), "A|B; A-B=160.934");
  EXPECT_EQ(NetworkIn(",A,B\nA,0,100\nB,100,0", "unit=m"), "A|B; A-B=0.1");
  EXPECT_THAT(NetworkIn(",A,B\nA,0,100\nB,100,0", "length=B"),
              HasSubstr("does not apply to a matrix"));
}

TEST(Matrix, WarnsOfWhatMayBeMeantOtherwise) {
  EXPECT_THAT(NetworkIn("0 5 9999\n5 0 6\n9999 6 0"),
              StartsWith("1|2|3; 1-2=5|2-3=6 ! f: took 9999 in the matrix to mean no link"));
  EXPECT_EQ(NetworkIn("0 5 999\n5 0 6\n999 6 0"), "1|2|3; 1-2=5|1-3=999|2-3=6");
  EXPECT_THAT(NetworkIn("0 2 0\n2 0 1\n0 1 0"), HasSubstr("if they count parallel links"));
  EXPECT_THAT(NetworkIn("0 4 5 6\n4 0 7 8\n5 7 0 9\n6 8 9 0"),
              HasSubstr("every node to every other"));
  EXPECT_THAT(NetworkIn("0 5 7\n5 0 6\n0 6 0"),
              StartsWith("1|2|3; 1-2=5|1-3=7|2-3=6 ! f:1: the one-way arc from \"1\" to \"3\""));
  EXPECT_THAT(NetworkIn("1 1 0 0\n1 1 1 0\n0 1 1 1\n0 0 1 1"),
              StartsWith("1|2|3|4; 1-2|2-3|3-4 ! f:1: dropped a self-loop"));
}

TEST(Matrix, NamesItsFaults) {
  for (const auto& [text, error] : std::vector<std::pair<const char*, const char*>>{
           {"0 3 9\n1 0 4\n2 8 0", "f: this is a matrix whose two halves differ"},
           {"0 4 5 6\n4 0 7 8\n5 7 0 9\n6 8 2 0", "f: this is a matrix whose two halves differ"},
           {"0 0 0\n0 0 0\n0 0 0", "f: this is a matrix, but it holds no link"},
           {"5\n0 1 0\n1 0 1\n0 1 0", "f: the file declares 5 nodes, but its matrix has 3"},
           {"0 1 0 1\n1 0 1 0\n0 1 0 1", "f: this matrix has 4 columns, but only 3 rows"},
           {"0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n1 1 1 1", "f:5: this matrix has 4 columns"},
           {"0 1 0 1\n1 0 1\n0 1 0 1\n1 0 1 0", "f:2: this row of the matrix has 3 cells"},
           {"0 1 0 1\n1 0 l 0\n0 1 0 1\n1 0 1 0", "f:2: the entry \"l\" is not a number"},
           {",A,B,C\nA,0,1,0\nB,1,0,1\nD,0,1,0",
            "f:4: \"D\" has a row in the matrix, but no column"},
           {",A,B,C\nA,0,1,0\nB,1,0,1\nB,0,1,0", "f:4: \"B\" has two rows"},
       }) {
    EXPECT_THAT(NetworkIn(text), StartsWith(error)) << text;
  }
}

TEST(Matrix, LeavesListsAlone) {
  for (const char* text : {
           "1 2 3\n2 5 6\n3 7 8",
           "0 1 5\n1 2 5\n2 0 5",
           "0 1 5\n1 0 5\n2 1 0\n2 3 4",
           "source,target,km\n0,1,5\n1,0,5\n2,1,0",
           "u,v,km,channels\n0,1,5,0\n1,0,5,0\n1,2,7,0\n2,1,7,0",
           "source target km id\n0 2 0 1\n1 0 1 0\n0 1 0 0",
           "A,B,km\nA,B,1\nB,C,2",
           "A,B,length\nA,C,1\nB,C,2\nC,D,2",
           "A,B,km,srlg\nA,C,1,4\nB,C,2,4",
           "A B\nB C\nC A",
           "A B\nA C 5\nB C 6",
           "A,B,\nB,C,\nC,A,",
       }) {
    const absl::StatusOr<LoadedNetwork> loaded = ParseNetwork(text, "f");
    EXPECT_THAT(loaded.ok() ? loaded->format : loaded.status().ToString(),
                ::testing::AnyOf("csv", "edge-list"))
        << text;
  }
}

}  // namespace
}  // namespace bandway::test
