// Times whole requests of `bandway simulate` on europe85: drawing each, searching, placing and
// releasing it, and the same again for the `minhop` baseline. The floor is one breadth-first
// search. It exits with 1 if the fill of 1,024 misses its requirement.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <iostream>
#include <vector>

#include "core/simulation/experiment.h"
#include "tests/benchmarks/measure.h"
#include "tests/benchmarks/workloads.h"

namespace bandway::test {
namespace {

constexpr int kRounds = 5;
constexpr int kRequestsPerRound = 1 << 17;
constexpr double kRequiredRatio = 5;

double TimeFloor(const Network& network, int round) {
  const std::vector<NodePair> pairs = UniformPairs(network, kRequestsPerRound, round);
  BreadthFirst search(network);
  std::vector<ArcId> arcs;
  return Microseconds([&] {
    for (const NodePair& pair : pairs) {
      benchmark::DoNotOptimize(search.Find(pair.source, pair.destination, arcs));
    }
  });
}

// Prints a row, and returns its median ratio to the floor.
double Measure(const char* name, Traffic traffic) {
  const std::shared_ptr<const Network> network = LoadNetwork("europe85", {}).value().network;
  const simulation::Settings settings = {
      .runs = static_cast<int>(kRequestsPerRound / traffic.requests)};
  std::vector<double> times;
  std::vector<double> ratios;
  for (int round = 0; round < kRounds; ++round) {
    traffic.seed = round;
    const simulation::Experiment experiment = {{traffic}, {{simulation::Policy::kWrwa, network}}};
    const double time = Microseconds([&] { simulation::Simulate({&experiment, 1}, settings); });
    times.push_back(time / kRequestsPerRound);
    ratios.push_back(time / TimeFloor(*network, round));
  }
  std::cout << absl::StrFormat("%-30s %-24s %s\n", name, WithSpread(times), WithSpread(ratios));
  std::ranges::sort(ratios);
  return ratios[ratios.size() / 2];
}

bool MeasureAll() {
  std::cout << absl::StrFormat("%-30s %-24s %s\n", "A simulated request", "us", "times the floor");
  Measure("filling with 512", {.requests = 512});
  const double ratio = Measure("filling with 1,024", {.requests = 1024});
  Measure("churn at 300 erlangs", {.requests = kRequestsPerRound, .erlangs = 300});
  const bool met = ratio <= kRequiredRatio;
  std::cout << absl::StrFormat("The fill of 1,024: required %g times the floor%s, goal 3\n",
                               kRequiredRatio, met ? "" : " (MISSED)");
  return met;
}

}  // namespace
}  // namespace bandway::test

int main() { return bandway::test::MeasureAll() ? 0 : 1; }
