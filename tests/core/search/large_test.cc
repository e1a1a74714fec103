// Networks too large for brute force, on which the searches' short cuts come into play. Boost's
// Dijkstra is the judge.
#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "core/check/rules.h"
#include "core/search/bounds/distances.h"
#include "tests/baselines/band_dijkstra.h"
#include "tests/support/awkward_networks.h"
#include "tests/support/brute_force.h"
#include "tests/support/lab.h"

namespace bandway::test {
namespace {

// Nodes "0", "1" and so on in a line, each 1 km from the next.
NetworkSpec LongLine(int nodes, int wavelengths, int band_size) {
  NetworkSpec spec = {.name = "line", .wavelengths = wavelengths, .band_size = band_size};
  for (int i = 0; i < nodes; ++i) {
    const std::string name = absl::StrCat(i);
    spec.nodes.push_back({.name = name});
    if (i == 0) continue;
    spec.links.push_back({.name = name, .a = absl::StrCat(i - 1), .b = name, .length_km = 1});
  }
  return spec;
}

// A line with short cuts, a few converters at each node, and few enough bands to fill up.
NetworkSpec RandomMesh(Dice& dice) {
  const int nodes = dice.Between(20, 90);
  const int band_size = dice.Between(1, 4);
  NetworkSpec spec = LongLine(nodes, band_size * dice.Between(1, 4), band_size);
  spec.mid_band_drop = dice.OneIn(3);
  for (int i = 0; i < nodes; ++i) {
    if (dice.OneIn(3)) spec.nodes[i].converters = dice.Below(3);
    const int far = i + dice.Between(1, 12);
    if (far >= nodes) continue;
    spec.links.push_back({.name = absl::StrCat(i, "-", far),
                          .a = absl::StrCat(i),
                          .b = absl::StrCat(far),
                          .length_km = dice.Between(1, 20)});
  }
  return spec;
}

std::optional<Score> ScoreFor(Lab& lab, const Query& query) {
  const SearchResult result = lab.Find(query);
  EXPECT_NE(result, SearchResult::kGaveUp);
  return result == SearchResult::kFound ? std::optional(Score::Of(lab.route)) : std::nullopt;
}

// `best` is the score of the best route for `plain`.
void ExpectVariantsToAgree(Lab& lab, const Query& plain, const Score& best) {
  Query query = plain;
  query.limits.conversions = best.conversions;
  EXPECT_EQ(ScoreFor(lab, query), best);
  if (best.conversions > 0) {
    query.limits.conversions = best.conversions - 1;
    EXPECT_EQ(ScoreFor(lab, query), std::nullopt);
  }

  // No arc has this band, so it changes no price. But only the search by labels can tell.
  const BandOnArc nowhere = {ArcId(0), kMaxWavelengths};
  query = plain;
  query.held_alone = {&nowhere, 1};
  EXPECT_EQ(ScoreFor(lab, query), best);
}

TEST(LargeNetworks, EverySearchAgreesWithDijkstraUnderChurn) {
  int often_converted = 0;
  int blocked = 0;
  for (int seed = 0; seed < 40 && !HasFailure(); ++seed) {
    SCOPED_TRACE(absl::StrCat("seed ", seed));
    Dice dice(seed);
    Lab lab(RandomMesh(dice));
    std::vector<LightpathId> lit;
    for (int step = 0; step < 120; ++step) {
      const auto [source, destination] = dice.Ends(lab.state.network());
      Route theirs;
      if (!BandDijkstra(lab.state).Find(source, destination, theirs)) {
        ASSERT_EQ(ScoreFor(lab, {source, destination}), std::nullopt);
        ++blocked;
        std::swap(lit[dice.Below(lit.size())], lit.back());
        lab.state.Release(lit.back());
        lit.pop_back();
        continue;
      }
      ExpectVariantsToAgree(lab, {source, destination}, Score::Of(theirs));
      ASSERT_EQ(ScoreFor(lab, {source, destination}), Score::Of(theirs));
      often_converted += theirs.conversions() >= 3 ? 1 : 0;
      lit.push_back(lab.state.Place(lab.route));
    }
    EXPECT_EQ(CheckRules(lab.state.ToSnapshot()), absl::OkStatus());
  }
  EXPECT_GT(often_converted, 100);
  EXPECT_GT(blocked, 100);
}

TEST(LargeNetworks, RoutesMayBeLongerThanDistancesCanCount) {
  NetworkSpec spec = LongLine(600, 2, 1);
  spec.links.push_back({.name = "far", .a = "0", .b = "2", .length_km = 1000});
  Lab lab(spec);
  Query query = lab.Between("0", "599");
  EXPECT_EQ(ScoreFor(lab, query), (Score{0, 598, 598}));
  query.limits = {.hops = 599, .length = ToMetres(599)};
  EXPECT_EQ(ScoreFor(lab, query), (Score{0, 599, 599}));
  query.limits.hops = 598;
  EXPECT_EQ(ScoreFor(lab, query), std::nullopt);
}

TEST(Distances, StayRightWhereNodesTakeTurnsInTheTable) {
  constexpr int kNodes = 5000;
  const auto network = Build(LongLine(kNodes, 1, 1));
  Atlas atlas(*network);
  const NodeId middle(kNodes / 2);
  // With 3,355 rows, these share a row with node 7.
  for (const int node : {7, 7 + 3355, 7}) {
    EXPECT_EQ(atlas.distances.Hops(*network, NodeId(node))[NodeId(node + 9)], 9);
    EXPECT_EQ(atlas.distances.Hops(*network, NodeId(node))[middle], 255);
    EXPECT_EQ(atlas.lengths.To(*network, NodeId(node))[middle],
              ToMetres(std::abs(node - kNodes / 2)));
  }
}

}  // namespace
}  // namespace bandway::test
