// The columns that say what kind of circuit a demand asks for, and pooling.
#include <gmock/gmock.h>

#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/readers/demands.h"
#include "tests/support/networks.h"

namespace bandway::test {
namespace {

// Such as "A>B*2 symmetric p1 #-3 m1 [label]" for each demand, and any warnings. Or else the error.
std::string Terms(const std::string& text, const DemandOptions& options = {}, bool signal = true) {
  NetworkSpec spec = SpecOf("A-B B-C", 4, 1);
  if (signal) {
    spec.signal = {32, {}, 0, {{"T1 slow", 100, 10}, {"T1 fast", 200, 15}}};
    for (LinkSpec& link : spec.links) link.gsnr_ab_db = link.gsnr_ba_db = 20;
  }
  const auto network = Build(spec);
  const absl::StatusOr<LoadedDemands> loaded = ParseDemands(text, "f", *network, options);
  if (!loaded.ok()) return std::string(loaded.status().message());
  std::vector<std::string> rows;
  for (const auto& [source, destination, count] : loaded->demands) {
    const auto& [kind, priority, label] = *loaded->terms[rows.size()];
    const auto unless_0 = [](const char* prefix, auto value) {
      return static_cast<int>(value) == 0 ? "" : absl::StrCat(prefix, static_cast<int>(value));
    };
    rows.push_back(
        absl::StrCat(network->node(source).name, ">", network->node(destination).name, "*", count,
                     kind.symmetric       ? " symmetric"
                     : kind.bidirectional ? " duplex"
                                          : "",
                     unless_0(" p", kind.protection), unless_0(" #", priority),
                     unless_0(" m", kind.mode), label.empty() ? "" : " [" + label + "]"));
  }
  rows.insert(rows.end(), loaded->warnings.begin(), loaded->warnings.end());
  return absl::StrJoin(rows, ", ");
}

TEST(DemandTerms, AreReadAsPeopleWriteThem) {
  EXPECT_EQ(Terms("Source;Destination;Priority;Label;Bidirectional;Symmetric;Protection;Mode\n"
                  "A;B;2.0;'=gold;Yes;;Node;T1 fast\n"
                  "A;C;-3;;;x;node-and-srlg;-\n"
                  "B;C;;None;FALSE;0;none;\n"
                  "C;A;n/a;;1.0;nein;SRLG disjoint;T1 slow\n"),
            "A>B*1 duplex p2 #2 m1 [=gold], A>C*1 symmetric p4 #-3, B>C*1 [None], C>A*1 duplex p3");
}

TEST(DemandTerms, OverrideTheFlagsOnlyWhereTheyAreGiven) {
  const CircuitTerms flags = {{true, true, Protection::kLink, ModeId(1)}, 0, "all"};
  EXPECT_EQ(Terms("source,destination,bidirectional,symmetric,protection,mode,label\n"
                  "A,B,,,,,\nA,C,no,,none,T1 slow,own\nB,C,,no,,,\n",
                  {.terms = flags}),
            "A>B*1 symmetric p1 m1 [all], A>C*1 [own], B>C*1 duplex p1 m1 [all]");
}

TEST(DemandTerms, AreRefusedWhereTheyCannotBeKept) {
  for (const auto& [columns, error] :
       {std::pair<const char*, const char*>("bidirectional\nA,B,maybe",
                                            "f:2: bidirectional: \"maybe\" is not yes or no"),
        {"protection\nA,B,1+1", "protection: \"1+1\" is not link, node"},
        {"protected\nA,B,yes", "protection: \"yes\" is not link, node"},
        {"priority\nA,B,gold", "priority: \"gold\" is not a whole number"},
        {"mode\nA,B,T1 fats", "did you mean \"T1 fast\""},
        {"symmetric,bidirectional\nA,B,yes,no", "a symmetric circuit is bidirectional"},
        {"label,Label\nA,B,x,y", "could be the label"}}) {
    EXPECT_THAT(Terms(absl::StrCat("source,destination,", columns)), testing::HasSubstr(error));
  }
  EXPECT_THAT(Terms("source,destination,label\nA,B," + std::string(257, 'x')),
              testing::HasSubstr("256"));
  EXPECT_THAT(Terms("source,destination,mode\nA,B,fast", {}, /*signal=*/false),
              testing::HasSubstr("the network has no signal data"));
}

TEST(DemandTerms, OfGnpysSheetNameTheTransceiverApart) {
  const std::string sheet = "Source,Destination,TRX type,Mode\nA,B,T1,fast\nB,C,T1,\n";
  EXPECT_EQ(Terms(sheet), "A>B*1 m1, B>C*1");
  EXPECT_THAT(
      Terms(sheet, {}, /*signal=*/false),
      testing::AllOf(testing::StartsWith("A>B*1, B>C*1, "), testing::HasSubstr("\"Mode\"")));
}

TEST(DemandTerms, WarnOfTwoWayDemandsThatAreListedTwice) {
  EXPECT_THAT(Terms(",A,B\nA,0,2\nB,2,0\n", {.terms = {{.bidirectional = true}}}),
              testing::HasSubstr("listed from both of its ends"));
}

TEST(DemandTerms, ACountWithARateIsSoManyOfThatRate) {
  const std::string order = "source,destination,rate,count\nA,B,100G,4\nB,C,600G,2\n";
  EXPECT_EQ(Terms(order, {.wavelength_capacity = 400}), "A>B*4, B>C*4");
  EXPECT_EQ(Terms(order, {.wavelength_capacity = 400, .pool = true}), "A>B*1, B>C*3");
  EXPECT_THAT(Terms(order),
              testing::StartsWith("A>B*4, B>C*2, f: the column \"rate\" is not used"));
  EXPECT_THAT(Terms(order + "A,C,,1\n", {.wavelength_capacity = 400}),
              testing::StartsWith("f:4: "));
}

TEST(Pooling, AddsUpLikeDemandsBeforeRounding) {
  const std::string list =
      "source,destination,volume,label,symmetric,priority\n"
      "A,B,10G,one,,\nA,B,10G,two,,\nB,A,10G,,,\nA,B,10G,,,1\n"
      "B,C,300G,,yes,\nC,B,300G,back,yes,\nB,C,200G,,yes,\n";
  EXPECT_EQ(Terms(list, {.wavelength_capacity = 400, .pool = true}),
            "A>B*1 [one + two], B>A*1, A>B*1 #1, B>C*2 symmetric [back]");
  EXPECT_THAT(Terms(list, {.wavelength_capacity = 400}),
              testing::StartsWith("A>B*1 [one], A>B*1 [two]"));
  EXPECT_THAT(Terms(list, {.total_lightpaths = 4, .pool = true}),
              testing::HasSubstr("needs --wavelength-capacity"));

  std::string many = "source,destination,volume,label\n";
  for (int i = 0; i < 100; ++i) absl::StrAppend(&many, "A,B,1,order ", i, "\n");
  EXPECT_THAT(Terms(many, {.wavelength_capacity = 100, .pool = true}),
              testing::EndsWith("order 22 + ...]"));
}

}  // namespace
}  // namespace bandway::test
