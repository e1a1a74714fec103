#include "core/traffic/traffic.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "core/traffic/departure_queue.h"

namespace bandway {
namespace {

std::vector<Arrival> Arrivals(const Traffic& traffic, size_t nodes, uint64_t run = 0) {
  RequestStream stream(traffic, nodes, run);
  std::vector<Arrival> arrivals;
  while (const std::optional<Arrival> arrival = stream.Next()) arrivals.push_back(*arrival);
  return arrivals;
}

std::vector<NodePair> Pairs(const Traffic& traffic, size_t nodes, uint64_t run = 0) {
  std::vector<NodePair> pairs;
  for (const Arrival& arrival : Arrivals(traffic, nodes, run)) pairs.push_back(arrival.pair);
  return pairs;
}

// The values follow from the C++ standard's definitions of seed_seq and mt19937_64 alone.
TEST(Traffic, ASeedGivesTheSameRequestsWithAnyStandardLibrary) {
  const std::vector<Arrival> expected = {
      {0, {NodeId(29), NodeId(51)}, 0.0015299213195691564, 0.9605975597912596},
      {1, {NodeId(71), NodeId(34)}, 0.0015444729367413413, 0.8220758805687128},
      {2, {NodeId(72), NodeId(71)}, 0.0033296460000022355, 0.08423957011866118},
  };
  std::vector<Arrival> arrivals = Arrivals({.requests = 3, .erlangs = 100, .seed = 7}, 85);
  for (Arrival& arrival : arrivals) arrival.terms = nullptr;
  EXPECT_EQ(arrivals, expected);
}

TEST(Traffic, PairsDependOnSeedAndRunButNotOnErlangs) {
  const std::vector<NodePair> pairs = Pairs({.requests = 50}, 20);
  EXPECT_EQ(pairs, Pairs({.requests = 50, .erlangs = 3}, 20));
  EXPECT_NE(pairs, Pairs({.requests = 50}, 20, 1));
  EXPECT_NE(pairs, Pairs({.requests = 50, .seed = (uint64_t{1} << 32) + 1}, 20));
}

TEST(Traffic, UniformDrawsEveryPairOfDifferentNodesEqually) {
  std::map<std::pair<NodeId, NodeId>, int> counts;
  for (const auto& [source, destination] : Pairs({.requests = 20'000}, 5)) {
    ASSERT_NE(source, destination);
    ++counts[{source, destination}];
  }
  EXPECT_EQ(counts.size(), 20);
  for (const auto& [pair, count] : counts) EXPECT_NEAR(count, 1000, 120);
}

TEST(Traffic, ZipfDrawsDestinationsInInverseProportionToRank) {
  std::vector<int> counts(4);
  for (const auto& [source, destination] :
       Pairs({.pattern = Pattern::kZipf, .requests = 25'000}, 4)) {
    ASSERT_NE(source, destination);
    ++counts[destination.value()];
  }
  std::ranges::sort(counts, std::greater<>());
  for (int rank = 1; rank <= 4; ++rank) EXPECT_NEAR(counts[rank - 1], 12'000.0 / rank, 300);
}

TEST(Traffic, DemandsComeInOrderAndThenShuffled) {
  Traffic traffic = {.pattern = Pattern::kDemands, .requests = 30};
  std::vector<NodePair> listed;
  for (int node = 1; node <= 30; ++node) {
    listed.push_back({NodeId(0), NodeId(node)});
    traffic.demands.push_back({listed.back(), Shared<CircuitTerms>({.priority = node})});
  }
  EXPECT_EQ(Pairs(traffic, 31), listed);
  EXPECT_NE(Pairs(traffic, 31, 1), listed);
  EXPECT_TRUE(std::ranges::is_permutation(Pairs(traffic, 31, 1), listed));
  for (const Arrival& arrival : Arrivals(traffic, 31, 1)) {
    EXPECT_EQ(NodeId(arrival.terms->priority), arrival.pair.destination);
  }
}

// Erlang B holds for any distribution of holding times, so it cannot vouch for this one.
TEST(Traffic, HoldingTimesAreExponential) {
  const std::vector<Arrival> arrivals = Arrivals({.requests = 20'000, .erlangs = 50}, 3);
  EXPECT_NEAR(arrivals.back().time, 20'000.0 / 50, 10);
  for (const double time : {0.25, 1.0, 3.0}) {
    const auto longer = std::ranges::count_if(
        arrivals, [&](const Arrival& one) { return one.departure_time - one.time > time; });
    EXPECT_NEAR(longer / 20'000.0, std::exp(-time), 0.01);
  }
}

TEST(DepartureQueue, GivesOnlyWhatIsDueEarliestFirst) {
  DepartureQueue<char> departures;
  departures.Push({.number = 0, .departure_time = 2}, 'b');
  departures.Push({.number = 1, .departure_time = 1}, 'a');
  departures.Push({.number = 2, .departure_time = 2}, 'c');
  departures.Push({.number = 3, .departure_time = 3}, 'd');
  departures.Push({.number = 4}, 'e');
  std::string due;
  while (const auto departure = departures.PopDue(2)) due += departure->handle;
  EXPECT_EQ(due, "abc");
  EXPECT_EQ(departures.size(), 1);
}

}  // namespace
}  // namespace bandway
