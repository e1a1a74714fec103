#include "client/bandway/map/layout.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <string>

#include "absl/strings/str_cat.h"
#include "tests/support/networks.h"

namespace bandway {
namespace {

struct Place {
  const char* name;
  double latitude;
  double longitude;
};

struct Drawing {
  explicit Drawing(absl::string_view links, std::initializer_list<Place> places = {},
                   const Drawing* earlier = nullptr) {
    NetworkSpec spec = test::SpecOf(links, 4, 2);
    for (const Place& place : places) {
      test::NodeNamed(spec, place.name).latitude = place.latitude;
      test::NodeNamed(spec, place.name).longitude = place.longitude;
    }
    network = test::Build(std::move(spec));
    points = earlier != nullptr ? LayOutAgain(*network, *earlier->network, earlier->points)
                                : LayOut(*network);
    for (const NodeId node : network->nodes()) at[network->node(node).name] = points[node];
  }

  double Apart(const std::string& a, const std::string& b) const {
    return std::hypot(at.at(a).x - at.at(b).x, at.at(a).y - at.at(b).y);
  }

  double Closest() const {
    double closest = HUGE_VAL;
    for (const auto& [a, point] : at) {
      EXPECT_TRUE(std::isfinite(point.x) && std::isfinite(point.y)) << a;
      for (const auto& other : at) {
        if (a < other.first) closest = std::min(closest, Apart(a, other.first));
      }
    }
    return closest;
  }

  std::shared_ptr<const Network> network;
  IndexedVector<NodeId, Point> points;
  std::map<std::string, Point> at;
};

TEST(LayOut, ProjectsByMercatorWithNorthUp) {
  Drawing drawing("A-B B-Pole", {{"A", 0, -10}, {"B", 45, 20}, {"Pole", 90, 0}});
  EXPECT_EQ(drawing.at["A"].x, -10);
  EXPECT_EQ(drawing.at["A"].y, 0);
  EXPECT_EQ(drawing.at["B"].x, 20);
  EXPECT_NEAR(drawing.at["B"].y, -50.499, 0.001);
  EXPECT_GT(drawing.at["Pole"].y, -180);
}

TEST(LayOut, KeepsThePacificInOnePiece) {
  Drawing drawing("Tokyo-Honolulu", {{"Tokyo", 36, 140}, {"Honolulu", 21, -158}});
  EXPECT_EQ(drawing.at["Honolulu"].x - drawing.at["Tokyo"].x, 62);
}

TEST(LayOut, PutsNodesWithoutCoordinatesAmongTheirNeighbours) {
  Drawing drawing("A-J J-B B-Leaf B-Twig", {{"A", 0, 0}, {"B", 0, 10}});
  EXPECT_EQ(drawing.at["B"].x, 10);
  EXPECT_NEAR(drawing.at["J"].x, 5, 1);
  EXPECT_NEAR(drawing.Apart("B", "Leaf"), 5, 1.5);
  EXPECT_GT(drawing.Closest(), 3);
}

TEST(LayOut, SetsApartNodesOnOneSpot) {
  const Drawing drawing("A-B B-C C-D", {{"A", 1, 1}, {"B", 1, 1}, {"C", 1, 1}, {"D", 1, 11}});
  EXPECT_GT(drawing.Closest(), 0.3);
  EXPECT_LT(drawing.Apart("A", "C"), 2);
}

TEST(LayOut, UnfoldsAGridThatHasNoCoordinates) {
  constexpr int kSide = 12;
  std::string links;
  for (int i = 0; i < kSide; ++i) {
    for (int j = 1; j < kSide; ++j) {
      absl::StrAppend(&links, links.empty() ? "" : " ", i, "x", j - 1, "-", i, "x", j, " ", j - 1,
                      "x", i, "-", j, "x", i);
    }
  }
  const Drawing drawing(links);
  EXPECT_GT(drawing.Closest(), 0.6);
  EXPECT_NEAR(drawing.Apart("0x0", "11x11") / drawing.Apart("0x11", "11x0"), 1, 0.15);
  EXPECT_EQ(drawing.Apart("0x0", "5x7"), Drawing(links).Apart("0x0", "5x7"));
}

TEST(LayOut, LinesUpUnlocatedPartsBelowTheRest) {
  Drawing drawing("A-B C-D D-E E-C F-G H-I", {{"A", 0, 0}, {"B", 0, 1}});
  for (const char* name : {"C", "D", "E", "F", "G", "H", "I"}) EXPECT_GT(drawing.at[name].y, 1);
  EXPECT_GT(drawing.Closest(), 0.9);
}

TEST(LayOutAgain, KeepsOldNodesAndPutsNewOnesBesideThem) {
  const Drawing before("A-B B-C C-D D-E E-A");
  const Drawing after("New-C A-B B-C C-D D-E A-C Far-Off", {}, &before);
  for (const auto& [name, point] : before.at) {
    EXPECT_EQ(after.at.at(name).x, point.x) << name;
    EXPECT_EQ(after.at.at(name).y, point.y) << name;
  }
  EXPECT_LT(after.Apart("New", "C"), 2 * before.Apart("A", "B"));
  EXPECT_GT(after.Closest(), 0.3 * before.Closest());
}

TEST(LayOutAgain, KeepsANewNodeOnTheSameSideOfTheDateLine) {
  const Drawing before("A-B", {{"A", 0, -170}, {"B", 0, -160}});
  const Drawing after("A-B A-C", {{"A", 0, -170}, {"B", 0, -160}, {"C", 0, 175}}, &before);
  EXPECT_EQ(after.at.at("A").x, -170);
  EXPECT_EQ(after.at.at("C").x, -185);
}

TEST(LayOutAgain, StartsAfreshForAnotherNetworkWithTheSameNames) {
  const Drawing before("A-B B-C C-D D-E");
  const Drawing after("A-E E-B B-D D-C", {}, &before);
  EXPECT_EQ(after.Apart("A", "E"), Drawing("A-E E-B B-D D-C").Apart("A", "E"));
}

}  // namespace
}  // namespace bandway
