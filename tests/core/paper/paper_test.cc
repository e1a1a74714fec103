// What docs/algorithm.md and docs/balanced.md claim about the paper's tables and equations.
#include <gtest/gtest.h>

#include "core/check/rules.h"
#include "core/readers/load_network.h"
#include "core/simulation/paper_tables.h"
#include "tests/baselines/band_dijkstra.h"
#include "tests/baselines/printed_equations.h"
#include "tests/support/brute_force.h"
#include "tests/support/lab.h"

namespace bandway::test {
namespace {

using Stop = PrintedEquations::Stop;

TEST(PaperTables, AreReproducedWithMidBandDrops) {
  const auto [rows, deviation] = simulation::ReproduceTables(true, 1, {.runs = 10, .threads = 2});
  EXPECT_EQ(rows.size(), 80);
  EXPECT_EQ(deviation.rows, 64);
  EXPECT_LE(deviation.blocking, 0.03);
  EXPECT_LE(deviation.normalized_cost, 0.02);
  EXPECT_LE(deviation.mean_hops, 0.06);
  EXPECT_LE(deviation.ooo_ports, 0.05);
}

// How `balanced` does against `wrwa`, as means over some settings.
struct Gain {
  explicit Gain(const std::vector<simulation::Experiment>& experiments) {
    const auto settings = static_cast<double>(experiments.size());
    for (const auto& [baseline, results] : simulation::Simulate(experiments, {.threads = 2})) {
      less_blocking += (results[0].blocking.mean - results[1].blocking.mean) / settings;
      less_cost += (1 - results[1].cost_per_lightpath->mean / results[0].cost_per_lightpath->mean) /
                   settings;
    }
  }

  double less_blocking = 0;
  double less_cost = 0;
};

std::vector<simulation::Variant> BothPolicies(const std::string& name) {
  const auto network = LoadNetwork(name, {}).value().network;
  return {{simulation::Policy::kWrwa, network}, {simulation::Policy::kBalanced, network}};
}

TEST(Balanced, BeatsWrwaOverThePapersSettings) {
  std::vector<simulation::Experiment> experiments;
  for (const simulation::PublishedRow& row : simulation::PublishedRows()) {
    if (row.band_size != 4) continue;
    experiments.push_back(
        {{{.pattern = row.pattern, .requests = row.requests}}, BothPolicies(row.network)});
  }
  ASSERT_EQ(experiments.size(), 16);
  const Gain gain(experiments);
  EXPECT_GE(gain.less_blocking, 0.02);
  EXPECT_GE(gain.less_cost, 0.08);
}

TEST(Balanced, CostsLessThanWrwaUnderChurn) {
  const Gain gain({{{{.requests = 5000, .erlangs = 400}, 2000}, BothPolicies("europe85")},
                   {{{.requests = 6000, .erlangs = 600}, 3000}, BothPolicies("europe85")}});
  EXPECT_GE(gain.less_blocking, -0.005);
  EXPECT_GE(gain.less_cost, 0.15);
}

std::optional<PrintedEquations::Answer> Solve(PrintedEquations& equations, const Lab& lab,
                                              const char* source, const char* destination) {
  const Query query = lab.Between(source, destination);
  return equations.Find(query.source, query.destination);
}

TEST(PrintedEquations, StopInsideAWavebandPathUnlessAfterOneHop) {
  Lab lab(SpecOf("A-B B-C C-D", 2, 2));
  lab.Place("A", "D");
  PrintedEquations printed(lab.state);
  PrintedEquations by_rules(lab.state, Stop::kAtPathEnd);
  EXPECT_TRUE(Solve(printed, lab, "A", "C").value().drops_in_mid_band);
  EXPECT_FALSE(Solve(printed, lab, "A", "B"));

  // By the rules, the way is to ride on to D and come back.
  EXPECT_EQ(Solve(by_rules, lab, "A", "C").value().conversions, 1);
  EXPECT_EQ(lab.Place("A", "C"), "A>B>C>D@1 D>C@0");
}

TEST(PrintedEquations, LetAWavelengthSlipBetweenPathsWithTheSameEnd) {
  // A>X>Y>D is full from Y on, and X>D has room but leaves X in another waveband path.
  Lab lab(SpecOf("A-X X-Y Y-D X-D", 2, 2));
  ArcSet direct(lab.state.network().arc_count());
  direct[ArcId(6)] = 1;
  Query detour = lab.Between("A", "D");
  detour.excluded = &direct;
  ASSERT_EQ(lab.Place(detour), "A>X>Y>D@0");
  ASSERT_EQ(lab.Place("Y", "D"), "Y>D@1");
  ASSERT_EQ(lab.Place("X", "D"), "X>D@0");

  PrintedEquations equations(lab.state, Stop::kAtPathEnd);
  const PrintedEquations::Answer answer = Solve(equations, lab, "A", "D").value();
  EXPECT_TRUE(answer.slips);
  EXPECT_EQ(answer.conversions, 0);
  EXPECT_EQ(lab.Place("A", "D"), "blocked");
}

TEST(PrintedEquations, ChargeAnEpsilonForJoiningAPathAfterAConversion) {
  Lab lab(SpecOf("A-B B-C", 2, 2));
  lab.Place("B", "C");
  PrintedEquations equations(lab.state);
  const PrintedEquations::Answer answer = Solve(equations, lab, "A", "C").value();
  EXPECT_EQ(answer.new_links, 1);
  EXPECT_EQ(answer.epsilons, 2);
}

// Equation 6 counts a conversion only where the band that arrives at the node is new.
TEST(PrintedEquations, MissAConversionAtTheEndOfAnExistingPath) {
  Lab lab(SpecOf("A-B B-C", 2, 2));
  lab.Place("A", "B");
  PrintedEquations equations(lab.state);
  const PrintedEquations::Answer answer = Solve(equations, lab, "A", "C").value();
  equations.Place(answer);
  EXPECT_EQ(answer.conversions, 1);
  EXPECT_EQ(equations.counted_conversions(), 0);
}

TEST(PrintedEquations, TakeTheConverterFromTheWrongNode) {
  NetworkSpec spec = SpecOf("A-B B-C C-D", 2, 2);
  NetworkOverrides{.converters = 5}.ApplyTo(spec);
  Lab lab(spec);
  lab.Place("C", "D");
  PrintedEquations equations(lab.state);
  equations.Place(Solve(equations, lab, "A", "D").value());
  EXPECT_EQ(equations.converters_left(NodeId(1)), 4);
  EXPECT_EQ(equations.converters_left(NodeId(2)), 5);
  EXPECT_EQ(lab.Place("A", "D"), "A>B>C@0 C>D@1");
}

TEST(PrintedEquations, BlockLessThanTheRulesByDroppingInMidBand) {
  const auto network = LoadNetwork("europe85", {.wavelengths = 16}).value().network;
  const Traffic traffic = {.requests = 256};
  const EquationsFill printed = FillByEquations(network, traffic, 0, Stop::kAsPrinted);
  const EquationsFill by_rules = FillByEquations(network, traffic, 0, Stop::kAtPathEnd);
  EXPECT_GT(printed.mid_band_drops / printed.placed, 0.3);
  EXPECT_EQ(by_rules.mid_band_drops, 0);
  EXPECT_GT(by_rules.blocking(), printed.blocking() + 0.04);
}

// Fills a network too large for brute force with Dijkstra's routes, and compares each with ours.
void ExpectDijkstraToAgree(const NetworkOverrides& overrides) {
  State state(LoadNetwork("europe85", overrides).value().network);
  Search search(state);
  const Traffic traffic = {.requests = 200};
  RequestStream stream(traffic, state.network().node_count());
  Route ours;
  Route theirs;
  while (const std::optional<Arrival> arrival = stream.Next()) {
    const auto [source, destination] = arrival->pair;
    const bool found = BandDijkstra(state).Find(source, destination, theirs);
    ASSERT_EQ(
        search.Find(state, {source, destination}, Policy::kWrwa, ours) == SearchResult::kFound,
        found);
    if (!found) continue;
    ASSERT_EQ(Score::Of(ours), Score::Of(theirs));
    state.Place(theirs);
  }
  EXPECT_TRUE(CheckRules(state.ToSnapshot()).ok());
  EXPECT_GT(state.totals().conversions, 10);
  EXPECT_LT(state.totals().lightpaths, traffic.requests);
}

TEST(BandDijkstra, AgreesWithWrwa) {
  ExpectDijkstraToAgree({.wavelengths = 12, .band_size = 2});
  ExpectDijkstraToAgree(
      {.wavelengths = 12, .band_size = 4, .converters = 2, .mid_band_drop = true});
}

}  // namespace
}  // namespace bandway::test
