// The parts of `bandway load` that need no daemon. test_load.py has the rest.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/bandway/load/latency.h"
#include "client/bandway/load/schedule.h"

namespace bandway {
namespace {

using Steps = std::vector<std::string>;
constexpr size_t kNodes = 9;

// The daemon of these tests blocks every third request, and answers the odd ones with a pair.
LightpathIds IdsFor(int64_t number) {
  if (number % 3 == 2) return {};
  const std::string id = absl::StrCat("lp-", number);
  return number % 2 == 0 ? LightpathIds{id} : LightpathIds{id, id + "b"};
}

std::string Step(const LightpathIds& ids) { return absl::StrJoin(ids, " "); }

std::string Step(int64_t number, NodePair pair) {
  return absl::StrCat(number, ": ", pair.source.value(), ">", pair.destination.value());
}

// The simulator's loop, as traffic.h gives it.
Steps Simulated(const Traffic& traffic) {
  Steps steps;
  RequestStream stream(traffic, kNodes);
  DepartureQueue<std::string> departures;
  while (const std::optional<Arrival> arrival = stream.Next()) {
    while (const auto due = departures.PopDue(arrival->time)) steps.push_back(due->handle);
    steps.push_back(Step(arrival->number, arrival->pair));
    const LightpathIds ids = IdsFor(arrival->number);
    if (!ids.empty()) departures.Push(*arrival, Step(ids));
  }
  return steps;
}

struct Replay {
  Steps steps;
  int short_rounds = 0;
  size_t most_held = 0;
};

// Takes up to `window` operations, answers them all, and so on to the end.
Replay Drain(Schedule& schedule, size_t window) {
  Replay replay;
  while (true) {
    std::vector<Operation> round;
    while (round.size() < window) {
      const std::optional<Operation> operation = schedule.Take(0);
      if (!operation) break;
      round.push_back(*operation);
    }
    if (round.empty()) return replay;
    replay.short_rounds += round.size() < window ? 1 : 0;
    replay.most_held = std::max(replay.most_held, schedule.held());
    for (const Operation& sent : round) {
      replay.steps.push_back(sent.is_release() ? Step(sent.lightpath_ids)
                                               : Step(sent.number, sent.pair));
      if (!sent.is_release()) schedule.Settle(sent.number, IdsFor(sent.number));
    }
  }
}

Traffic Churn() { return {.pattern = Pattern::kZipf, .requests = 3'000, .erlangs = 20}; }

TEST(Schedule, InOrderMatchesTheSimulatorAtAnyBatchSize) {
  const Traffic traffic = Churn();
  for (const size_t batch : {1, 2, 7, 1'024}) {
    Schedule schedule(traffic, kNodes, {.in_order = true});
    EXPECT_EQ(Drain(schedule, batch).steps, Simulated(traffic)) << "batches of " << batch;
  }
}

TEST(Schedule, OutOfOrderKeepsTheWindowFullAndDoesTheSameWork) {
  const Traffic traffic = Churn();
  Schedule schedule(traffic, kNodes, {});
  Replay replay = Drain(schedule, 64);
  Steps expected = Simulated(traffic);
  EXPECT_NE(replay.steps, expected);
  EXPECT_LE(replay.short_rounds, 2);
  std::ranges::sort(replay.steps);
  std::ranges::sort(expected);
  EXPECT_EQ(replay.steps, expected);
}

TEST(Schedule, RemembersOnlyWhatIsLitOrAskedFor) {
  Traffic traffic = Churn();
  Schedule churn(traffic, kNodes, {});
  EXPECT_LT(Drain(churn, 8).most_held, 45U);
  traffic.erlangs.reset();
  Schedule fill(traffic, kNodes, {});
  EXPECT_EQ(Drain(fill, 8).most_held, 0U);
}

TEST(Schedule, ReleaseAllFreesAFillOldestFirst) {
  const Traffic traffic = {.requests = 6};
  Schedule schedule(traffic, kNodes, {.keep_all = true});
  Drain(schedule, 4);
  schedule.ReleaseAll();
  EXPECT_EQ(Drain(schedule, 4).steps, (Steps{"lp-0", "lp-1 lp-1b", "lp-3 lp-3b", "lp-4"}));
  EXPECT_EQ(schedule.held(), 0U);
}

TEST(Schedule, APacedRequestIsDueOnTimeHoweverLateItIsTaken) {
  const Traffic traffic = {.requests = 3};
  Schedule schedule(traffic, kNodes, {.rate = 4});
  EXPECT_EQ(schedule.Take(0)->due, 0);
  EXPECT_FALSE(schedule.Take(0.2));
  EXPECT_EQ(schedule.next_due(), 0.25);
  EXPECT_EQ(schedule.Take(9)->due, 0.25);
  EXPECT_EQ(schedule.Take(9)->due, 0.5);
  EXPECT_FALSE(schedule.Take(9));
  EXPECT_EQ(schedule.next_due(), kNever);
}

TEST(Schedule, PacedChurnHoldsLightpathsForErlangsOverRate) {
  const Traffic traffic = Churn();
  Schedule schedule(traffic, kNodes, {.rate = 10});
  std::vector<double> asked_at;
  double held_for = 0;
  int releases = 0;
  while (const std::optional<Operation> operation = schedule.Take(1e9)) {
    if (operation->is_release()) {
      held_for += operation->due - asked_at[operation->number];
      ++releases;
    } else {
      asked_at.push_back(operation->due);
      schedule.Settle(operation->number, {"lp"});
    }
  }
  EXPECT_NEAR(asked_at.back(), 300, 15);
  EXPECT_NEAR(held_for / releases, 2, 0.1);
}

TEST(LatencyHistogram, PercentilesAreNeverLowAndWithinOnePercent) {
  Random random(1);
  LatencyHistogram histogram;
  std::vector<double> samples;
  for (int i = 0; i < 20'000; ++i) {
    samples.push_back(1e-6 * std::pow(1e8, random.Fraction()));  // From 1 µs to 100 s.
    histogram.Add(samples.back());
  }
  std::ranges::sort(samples);
  for (const double fraction : {0.001, 0.25, 0.5, 0.9, 0.99, 0.999}) {
    const double exact = samples[static_cast<size_t>(std::ceil(fraction * 20'000)) - 1];
    EXPECT_GE(histogram.Percentile(fraction), exact);
    EXPECT_LE(histogram.Percentile(fraction), 1.008 * exact);
  }
  EXPECT_EQ(histogram.Percentile(1), samples.back());
}

TEST(LatencyHistogram, OneSampleIsEveryFigure) {
  LatencyHistogram histogram;
  histogram.Add(0.003);
  EXPECT_EQ(histogram.Percentile(0.5), 0.003);
  EXPECT_EQ(histogram.mean(), 0.003);
  EXPECT_EQ(histogram.max(), 0.003);
}

}  // namespace
}  // namespace bandway
