// What hitless moves save, with the default options, and how long they take to plan. Each cost is a
// share of a baseline of the same run. It exits with 1 if a required figure is missed.
//
//   tidy_benchmark [decay] [service] [others] [large]       All four by default.
#include <algorithm>
#include <iostream>
#include <set>
#include <string>
#include <vector>

#include "core/planning/planner.h"
#include "core/simulation/experiment.h"
#include "core/tidy/planner.h"
#include "tests/benchmarks/measure.h"
#include "tests/benchmarks/workloads.h"

namespace bandway::test {
namespace {

constexpr int kSeeds = 5;  // From 1. The planner was tuned on others.
constexpr int kHoldingTimesOfChurn = 40;
constexpr double kSecondsOfBandwayPlan = 10;
constexpr int64_t kMovesOfBandwayPlan = 150'000;  // About what it makes in that time.

std::shared_ptr<const Network> Load(const std::string& name,
                                    const NetworkOverrides& overrides = {}) {
  return LoadNetwork(name, overrides).value().network;
}

double CostOfPorts(const Totals& totals) { return planning::Problem().PortCost(totals); }

// What uniform traffic leaves after a long time under `wrwa`.
State Churned(std::shared_ptr<const Network> network, int erlangs, uint64_t seed,
              CircuitKind circuit = {}) {
  const Traffic traffic = {.requests = kHoldingTimesOfChurn * erlangs,
                           .erlangs = erlangs,
                           .seed = seed,
                           .terms = Shared<CircuitTerms>({circuit})};
  const simulation::Experiment churn = {{traffic}, {{.network = std::move(network)}}};
  return State(
      *simulation::Simulate({&churn, 1}, {.keep_final_state = true})[0].results[0].final_state);
}

struct Tidied {
  Tidied(const State& state, int64_t max_moves) {
    const TidyOptions options = {.max_moves = static_cast<int>(max_moves)};
    seconds = Microseconds([&] { plan = PlanMoves(state, options); }) / 1e6;
  }
  // The share of the cost that is left after up to `moves`.
  double LeftAfter(size_t moves) const {
    moves = std::min(moves, plan.moves.size());
    return moves == 0 ? 1 : plan.cost_after[moves - 1] / CostOfPorts(plan.before);
  }
  double left() const { return LeftAfter(plan.moves.size()); }

  TidyPlan plan;
  double seconds = 0;
};

// The cost of the same lightpaths if all could be cut and placed anew.
double CostOffLine(const State& state) {
  const Network& network = state.network();
  planning::Problem problem = {.lit = {.network = state.shared_network()}};
  for (const Lightpath& lightpath : state.ToSnapshot().lightpaths) {
    problem.requests.push_back({{lightpath.source(network), lightpath.destination(network)}});
  }
  return CostOfPorts(MakePlan(problem, {.moves = kMovesOfBandwayPlan}).totals);
}

bool MeasureDecay() {
  std::cout << "europe85 after long churn at 800 erlangs, with moves for each lightpath\n";
  std::vector<double> tenth;
  std::vector<double> one;
  std::vector<double> one_of_four;
  std::vector<double> four;
  std::vector<double> made;
  std::vector<double> time;
  std::vector<double> off_line;
  for (int seed = 1; seed <= kSeeds; ++seed) {
    const State state = Churned(Load("europe85"), 800, seed);
    const int64_t lit = state.totals().lightpaths;
    const Tidied brief(state, lit);
    const Tidied thorough(state, 4 * lit);
    tenth.push_back(Tidied(state, lit / 10).left());
    one.push_back(brief.left());
    one_of_four.push_back(thorough.LeftAfter(lit));
    four.push_back(thorough.left());
    made.push_back(static_cast<double>(thorough.plan.moves.size()) / static_cast<double>(lit));
    time.push_back(std::max(brief.seconds, thorough.seconds) / kSecondsOfBandwayPlan);
    if (seed == 1) off_line.push_back(CostOfPorts(thorough.plan.after) / CostOffLine(state));
  }
  Report("cost left after a tenth", tenth);
  bool is_met = Report("cost left after one", one, {.most = 0.55});
  is_met &= Report("cost left after four", four, {.most = 0.40});
  Report("  moves made of those four", made);
  Report("  cost left after the first one", one_of_four);
  Report("  against bandway plan's (seed 1)", off_line);
  return Report("time, against bandway plan's 10 s", time, {.most = 0.5}) && is_met;
}

bool MeasureService() {
  std::cout << "europe85 at 1,000 erlangs under balanced, with 0.6 moves a request\n";
  const std::shared_ptr<const Network> network = Load("europe85");
  std::vector<double> blocking;
  std::vector<double> cost;
  for (uint64_t seed = 1; seed <= 3; ++seed) {
    const simulation::Experiment experiment = {
        {{.requests = 20'000, .erlangs = 1000, .seed = seed}, 10'000},
        {{simulation::Policy::kWrwa, network}, {simulation::Policy::kBalanced, network, 0.6}}};
    const auto [minhop, results] = simulation::Simulate({&experiment, 1}, {}).front();
    blocking.push_back(results[1].blocking.mean - minhop.blocking.mean);
    cost.push_back(results[1].cost_per_lightpath->mean / results[0].cost_per_lightpath->mean);
  }
  const bool is_met = Report("blocking, less minhop's", blocking, {.most = 0.015});
  return Report("cost, against untidied wrwa's", cost, {.most = 0.52}) && is_met;
}

void PrintHeading(const char* title) {
  std::cout << absl::StrFormat("%-38s %7s %6s %6s %6s %9s %6s %7s\n", title, "erlangs", "legs",
                               "cost", "moves", "cost left", "hops", "seconds");
}

// With one move for each leg. The cost is for each lightpath, before.
void PrintRow(const std::string& name, std::shared_ptr<const Network> network, int erlangs,
              CircuitKind circuit = {}) {
  const State state = Churned(std::move(network), erlangs, 1, circuit);
  const Totals& before = state.totals();
  const int64_t legs = before.lightpaths / (circuit.is_duplex() ? 2 : 1);
  const Tidied tidied(state, legs);
  std::cout << absl::StrFormat(
                   "  %-36s %7d %6d %6.1f %6d %9.2f %6.2f %7.1f", name, erlangs, legs,
                   CostOfPorts(before) / static_cast<double>(before.lightpaths),
                   tidied.plan.moves.size(), tidied.left(),
                   static_cast<double>(tidied.plan.after.hops) / static_cast<double>(before.hops),
                   tidied.seconds)
            << std::endl;  // NOLINT(performance-avoid-endl): rows are seconds apart.
}

void MeasureOthers() {
  PrintHeading("Other cases");
  PrintRow("europe85, lightly loaded", Load("europe85"), 400);
  PrintRow("europe85, overloaded", Load("europe85"), 1000);
  PrintRow("europe85, symmetric", Load("europe85"), 350, {.symmetric = true});
  PrintRow("europe85, symmetric and protected", Load("europe85"), 130,
           {.symmetric = true, .protection = Protection::kLink});
  PrintRow("europe85, bands of 1", Load("europe85", {.band_size = 1}), 800);
  PrintRow("europe85, 8 converters a node", Load("europe85", {.converters = 8}), 800);
  PrintRow("europe85, mid_band_drop", Load("europe85", {.mid_band_drop = true}), 800);
  PrintRow("america139", Load("america139"), 800);
  if (!Corpus()) return;
  PrintRow("germany50", Load(*Corpus() / "sndlib/germany50.txt"), 1400);
  PrintRow("TataNld", Load(*Corpus() / "zoo/TataNld.gml"), 900);
  PrintRow("CORONET CONUS, 2,500 km of reach",
           Load(*Corpus() / "gnpy/CORONET_CONUS_Topology.json", {.reach_km = 2500}), 700);
}

void MeasureLarge() {
  PrintHeading("Ten times the size");
  PrintRow("europe85, 640 wavelengths", Load("europe85", {.wavelengths = 640}), 8500);
  PrintRow("a 29 by 29 grid", Network::Create(GridSpec(29, 4)).value(), 5500);
}

}  // namespace
}  // namespace bandway::test

int main(int argc, char** argv) {
  const std::set<std::string> all = {"decay", "service", "others", "large"};
  const std::set<std::string> parts = argc > 1 ? std::set<std::string>(argv + 1, argv + argc) : all;
  if (!std::ranges::includes(all, parts)) {
    std::cerr << "usage: tidy_benchmark [decay] [service] [others] [large]\n";
    return 2;
  }
  bool is_met = true;
  if (parts.contains("decay")) is_met &= bandway::test::MeasureDecay();
  if (parts.contains("service")) is_met &= bandway::test::MeasureService();
  if (parts.contains("others")) bandway::test::MeasureOthers();
  if (parts.contains("large")) bandway::test::MeasureLarge();
  return is_met ? 0 : 1;
}
