#include <gtest/gtest.h>

#include <atomic>
#include <tuple>

#include "core/check/rules.h"
#include "core/simulation/advice.h"
#include "core/simulation/experiment.h"
#include "tests/core/simulation/fixtures.h"

namespace bandway::simulation {
namespace {

TEST(Simulation, CountsTheFiveFiguresOfTheWorkedExample) {
  const auto [baseline, results] =
      SimulateOne(InOrder({"AD", "BD", "AC", "AD", "AB"}), Build(SpecOf("A-B B-C C-D", 4, 2)),
                  {.port_cost_ratio = 0.5, .run_options = {.explain_blocks = true}});
  const Result& wrwa = results.front();
  EXPECT_EQ(wrwa.blocking, Estimate{0.2});
  EXPECT_EQ(wrwa.mean_hops, Estimate{2.5});
  EXPECT_EQ(wrwa.oeo_ports, Estimate{2});
  EXPECT_EQ(wrwa.ooo_ports, Estimate{6});
  EXPECT_EQ(wrwa.normalized_cost, Estimate{5.0 / 12});
  EXPECT_EQ(wrwa.cost_per_lightpath, Estimate{5.0 / 4});
  EXPECT_EQ(wrwa.block_reasons, (std::map<BlockReason, double>{{BlockReason::kNoWaveband, 1}}));
  EXPECT_EQ(wrwa.highest_peak_converters[NodeId(1)], 0);
  EXPECT_EQ(wrwa.highest_peak_converters[NodeId(2)], 1);

  EXPECT_EQ(baseline.blocking, Estimate{0});
  EXPECT_EQ(baseline.oeo_ports, Estimate{12});
  EXPECT_EQ(baseline.ooo_ports, Estimate{0});
  EXPECT_EQ(baseline.normalized_cost, Estimate{1});
  EXPECT_EQ(baseline.highest_peak_converters[NodeId(1)], 3);
}

TEST(Simulation, HasNoFigureWhereThereIsNothingToDivideBy) {
  const auto islands = Build(SpecOf("A-B C-D", 4, 2));
  EXPECT_FALSE(SimulateOne(InOrder({"AB"}), islands).results[0].normalized_cost);
  EXPECT_FALSE(SimulateOne(InOrder({"AC"}), islands).results[0].mean_hops);
}

TEST(MinHop, DetoursRoundFullArcsAndIgnoresConverterLimits) {
  NetworkSpec spec = SpecOf("A-B B-C A-C D-E", 2, 1);
  test::NodeNamed(spec, "B").converters = 0;
  test::LinkNamed(spec, "A-C").unavailable_wavelengths = {0};
  const Result minhop = SimulateOne(InOrder({"AC", "AC", "AC", "AC", "CA", "AD"}), Build(spec),
                                    {.run_options = {.explain_blocks = true}})
                            .baseline;
  EXPECT_EQ(minhop.mean_hops, Estimate{(1 + 2 + 2 + 1) / 4.0});
  EXPECT_EQ(minhop.block_reasons, (std::map<BlockReason, double>{{BlockReason::kNoRoute, 1},
                                                                 {BlockReason::kNoWavelength, 1}}));
}

double ErlangB(int servers, double erlangs) {
  double blocking = 1;
  for (int n = 1; n <= servers; ++n) blocking = erlangs * blocking / (n + erlangs * blocking);
  return blocking;
}

// Uniform traffic offers half of its load to each direction.
TEST(Simulation, OneLinkBlocksAsErlangBSays) {
  ASSERT_NEAR(ErlangB(10, 5), 0.0184, 1e-4);
  for (const auto& [wavelengths, erlangs] : {std::pair(1, 0.5), {8, 5.0}, {32, 36.0}}) {
    const auto [baseline, results] =
        SimulateOne({{.requests = 8'000, .erlangs = 2 * erlangs}, 800},
                    Build(SpecOf("A-B", wavelengths, 1)), {.runs = 10, .threads = 2});
    const Estimate blocking = results[0].blocking;
    EXPECT_NEAR(blocking.mean, ErlangB(wavelengths, erlangs), 1.5 * *blocking.ci95) << wavelengths;
    EXPECT_LT(*blocking.ci95, 0.01);
    EXPECT_EQ(baseline.blocking, blocking);
  }
}

// By Little's law, E (1 - B) lightpaths are lit on average, and each has two ports at B. What an
// arrival sees just after it is placed, or what is left at the end, would differ.
TEST(Simulation, PortsAreAveragesOverTime) {
  Load load = InOrder({"AC"});
  load.traffic.requests = 20'000;
  load.traffic.erlangs = 3;
  load.warm_up = 100;
  const auto [baseline, results] = SimulateOne(load, Build(SpecOf("A-B B-C", 4, 1)));
  EXPECT_NEAR(results[0].ooo_ports.mean, 2 * 3 * (1 - ErlangB(4, 3)), 0.1);
  EXPECT_EQ(baseline.oeo_ports, results[0].ooo_ports);
}

TEST(Simulation, TheWarmUpIsPlayedButNotCounted) {
  Load load = InOrder({"AB", "AB", "AB", "BA"});
  load.warm_up = 2;
  const Result result = SimulateOne(load, Build(SpecOf("A-B", 2, 1))).results[0];
  EXPECT_EQ(result.placed, 1);
  EXPECT_EQ(result.blocked, 1);
  EXPECT_EQ(DefaultWarmUp({.requests = 5'000, .erlangs = 100}), 1'000);
  EXPECT_EQ(DefaultWarmUp({.requests = 500, .erlangs = 100}), 250);
  EXPECT_EQ(DefaultWarmUp({.requests = 500}), 0);
}

auto Figures(const Result& r) {
  return std::tie(r.blocking, r.mean_hops, r.oeo_ports, r.ooo_ports, r.normalized_cost,
                  r.cost_per_lightpath, r.block_reasons, r.mean_peak_converters,
                  r.highest_peak_converters, r.final_state->lightpaths,
                  r.final_state->waveband_paths);
}

TEST(Simulation, GivesTheSameResultsWithAnyNumberOfThreads) {
  const std::vector<Variant> variants = {
      {Policy::kWrwa, Europe({.wavelengths = 8, .band_size = 2})},
      {Policy::kWrwa, Europe({.wavelengths = 8, .band_size = 4, .converters = 2})}};
  const std::vector<Experiment> experiments = {
      {{{.requests = 150}}, variants},
      {{{.pattern = Pattern::kZipf, .requests = 1'100, .erlangs = 60}, 300}, variants}};
  const auto simulate = [&](int threads) {
    std::atomic<int64_t> made = 0;
    auto outcomes = Simulate(experiments, {.runs = 5,
                                           .threads = threads,
                                           .keep_final_state = true,
                                           .run_options = {true, [&](int64_t n) { made += n; }}});
    EXPECT_EQ(made, 5 * RequestsPerRun(experiments));
    return outcomes;
  };
  const std::vector<Outcome> alone = simulate(1);
  for (const int threads : {2, 7}) {
    const std::vector<Outcome> shared = simulate(threads);
    for (size_t load = 0; load < experiments.size(); ++load) {
      for (size_t variant = 0; variant < variants.size(); ++variant) {
        const Result& result = shared[load].results[variant];
        EXPECT_TRUE(Figures(result) == Figures(alone[load].results[variant])) << threads;
        EXPECT_GT(*result.blocking.ci95, 0);
        EXPECT_TRUE(CheckRules(*result.final_state).ok());
      }
    }
  }
}

TEST(Estimate, IsStudentsInterval) {
  const Estimate mean = *EstimateRatio({{{1}, {2}, {3}, {4}, {5}}});
  EXPECT_EQ(mean.mean, 3);
  EXPECT_NEAR(*mean.ci95, 1.9632, 1e-4);
  EXPECT_EQ(EstimateRatio({{{2, 1}, {6, 3}, {0, 0}}}), (Estimate{2, 0}));
  for (const auto& [degrees, t] :
       {std::pair(10, 2.2281), {11, 2.2010}, {30, 2.0423}, {120, 1.9799}}) {
    EXPECT_NEAR(StudentT975(degrees), t, 1e-4);
  }
}

TEST(Advice, PutsTheOneConverterOfTheWorkedExampleAtC) {
  const Advice advice = Advise(
      {InOrder({"AD", "BD", "AC", "AD"}), {{Policy::kWrwa, Build(SpecOf("A-B B-C C-D", 4, 2))}}}, 0,
      {});
  const Network& network = *advice.advised().variant.network;
  EXPECT_EQ(TotalConverters(network), 1);
  EXPECT_EQ(network.node(NodeId(2)).converters, 1);
  EXPECT_EQ(advice.converter_trials.front().blocking.mean, 0.25);
}

TEST(Advice, TakesTheCheapestBandSizeWithinTheMargin) {
  // Bands of 1 take 3 optical ports a lightpath. Bands of 2 take 8 / 3, but block the last request.
  Experiment candidates = {InOrder({"AD", "DA", "DA", "AB"})};
  for (const int size : {1, 2}) {
    candidates.variants.push_back({Policy::kWrwa, Build(SpecOf("A-B B-C C-D", 2, size))});
  }
  EXPECT_EQ(Advise(candidates, 0.2, {}).advised().variant.network->band_size(), 1);
  EXPECT_EQ(Advise(candidates, 0.3, {}).advised().variant.network->band_size(), 2);
}

}  // namespace
}  // namespace bandway::simulation
