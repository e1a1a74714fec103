#include "core/audit/cuts.h"

#include <gmock/gmock.h>

#include "core/audit/pairs.h"
#include "tests/core/audit/office.h"

namespace bandway::audit {
namespace {

using test::Office;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

const std::set<CutKind> kAllKinds = {CutKind::kLink, CutKind::kSrlg, CutKind::kNode};

std::vector<CutResult> Ranking(Office& office, const std::set<CutKind>& kinds = kAllKinds) {
  const Subject& subject = office.Audit();
  return TryCuts(subject, CutsOf(subject.network(), kinds), {}, /*with_refuges=*/true);
}

const CutResult& Named(const std::vector<CutResult>& ranking, absl::string_view name) {
  return *std::ranges::find(ranking, name, [](const CutResult& it) { return it.cut.name; });
}

// Such as "gold restored up, tin dark down".
std::string Story(const Office& office, std::span<const Hit> hits) {
  constexpr std::array kWords = {"dark",     "ends-there", "was-dark",
                                 "restored", "switched",   "unharmed"};
  return absl::StrJoin(hits, ", ", [&](std::string* text, const Hit& hit) {
    absl::StrAppend(text, office.LabelOf(hit.circuit), " ", kWords[static_cast<size_t>(hit.fate)],
                    " ", NameOf(hit.after));
  });
}

TEST(Cuts, TheLastWavelengthGoesToTheHigherPriority) {
  Office office("A-B B-C C-A", 2);
  office.Light("tin", "AB");
  office.Light("gold", "AB", {.priority = 1});
  office.Light("other", "AC");
  const std::vector<CutResult> ranking = Ranking(office);
  const CutResult& cut = Named(ranking, "A-B");
  EXPECT_EQ(Story(office, cut.hits), "gold restored up, tin dark down");
  EXPECT_EQ(cut.hits[0].obstacle, std::nullopt);
  EXPECT_EQ(cut.hits[1].obstacle->reason, BlockReason::kNoWavelength);
  EXPECT_THAT(cut.hits[1].obstacle->message, HasSubstr("C-A"));
}

TEST(Cuts, AProtectedCircuitSwitchesOrIsUnharmed) {
  Office ring(test::kRing, 1);
  ring.Light("p", "AB", {.protection = Protection::kLink});
  const std::vector<CutResult> ranking = Ranking(ring);
  EXPECT_EQ(Story(ring, Named(ranking, "A-B").hits), "p switched unprotected");
  EXPECT_EQ(Story(ring, Named(ranking, "D").hits), "p unharmed unprotected");
  EXPECT_EQ(Named(ranking, "D").counts.unprotected, 1);

  Office mesh("A-B A-C C-B A-D D-B", 1);
  mesh.Light("p", "AB", {.protection = Protection::kLink});
  EXPECT_EQ(Story(mesh, Named(Ranking(mesh), "A-B").hits), "p switched up");
}

TEST(Cuts, APinnedCircuitStaysDark) {
  Office office(test::kRing, 1);
  office.Light("p", "AB", {.pinned = true});
  EXPECT_TRUE(Ranking(office).front().hits.at(0).obstacle->pinned);
}

TEST(Cuts, OneCircuitOutranksManyOfALowerPriority) {
  Office office("A-B C-D E-F G-H", 4);
  for (const char* label : {"a", "b", "c"}) office.Light(label, "AB", {.priority = -1});
  office.Light("d", "CD");
  office.Light("e", "EF");
  office.Light("f", "EF", {.priority = -1});
  std::vector<std::string> names;
  for (const CutResult& it : Ranking(office, {CutKind::kLink})) names.push_back(it.cut.name);
  EXPECT_THAT(names, ElementsAre("E-F", "C-D", "A-B", "G-H"));
}

TEST(Cuts, WhatEndsAtANodeOrWasDarkDoesNotRaiseItsRank) {
  Office office("A-B B-C C-D X-Y Y-Z", 4);
  for (const char* label : {"a", "b"}) office.Light(label, "AB", {.priority = 9});
  for (const char* label : {"x", "y"}) office.Light(label, "XZ", {.priority = 9});
  office.Light("through", "BD");
  office.Set("X-Y", LinkState::kDown);
  const std::vector<CutResult> ranking = Ranking(office, {CutKind::kNode});
  EXPECT_EQ(ranking[0].cut.name, "C");
  EXPECT_EQ(Story(office, Named(ranking, "A").hits), "a ends-there down, b ends-there down");
  EXPECT_EQ(Story(office, Named(ranking, "Y").hits), "x was-dark down, y was-dark down");
  const std::vector<Exposure> exposures = ExposuresOf(*office.subject, ranking);
  ASSERT_EQ(exposures.size(), 1);
  EXPECT_EQ(office.LabelOf(exposures[0].circuit), "through");

  // The leaf A and its link are one dry run, with two meanings.
  EXPECT_EQ(Story(office, Named(Ranking(office), "A-B").hits), "a dark down, b dark down");
}

TEST(Cuts, ARiskGroupTakesAllItsLinks) {
  NetworkSpec spec = test::SpecOf("A-B B-C C-A", 1, 1);
  spec.links[0].srlgs = spec.links[1].srlgs = {"duct"};
  Office office(spec);
  office.Light("p", "AB", {.protection = Protection::kLink});
  const CutResult worst = Ranking(office).front();
  EXPECT_EQ(worst.cut.kind, CutKind::kSrlg);
  EXPECT_EQ(Story(office, worst.hits), "p dark down");
}

TEST(Pairs, AreJudgedByWhatNeitherCutDoesAlone) {
  Office office("A-B B-C C-A C-D", 4);
  office.Light("ring", "AB");
  for (const char* label : {"x", "y"}) office.Light(label, "CD");
  const std::vector<CutResult> singles = Ranking(office, {CutKind::kLink});
  const Pairs pairs = TryPairs(*office.subject, singles, 100, {});
  EXPECT_EQ(pairs.possible, 5);  // B-C with C-A hits nothing.
  EXPECT_EQ(pairs.tried, 5);
  ASSERT_EQ(pairs.harmful.size(), 2);
  for (const PairResult& pair : pairs.harmful) {
    EXPECT_EQ(singles[pair.first].cut.name, "A-B");
    EXPECT_EQ(Story(office, pair.only_together), "ring dark down");
  }

  // The busiest pair is C-D with A-B, but nothing flees from the one onto the other.
  const Pairs likeliest = TryPairs(*office.subject, singles, 2, {});
  EXPECT_EQ(likeliest.tried, 2);
  EXPECT_EQ(likeliest.harmful, pairs.harmful);
}

}  // namespace
}  // namespace bandway::audit
