// Times both policies' searches, reading off the route included, beside other searches on the same
// states and requests. It fails if Dijkstra's answers differ from those of `wrwa`.
//
//   search_benchmark [NETWORK REQUESTS [BAND_SIZE [WAVELENGTHS]]]
//
// With arguments it measures that one network, filled with so many requests, instead of
// Scenarios().
#include <benchmark/benchmark.h>

#include <algorithm>
#include <ctime>
#include <functional>
#include <iostream>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "core/readers/load_network.h"
#include "core/search/search.h"
#include "core/traffic/traffic.h"
#include "tests/baselines/band_dijkstra.h"
#include "tests/baselines/breadth_first.h"
#include "tests/baselines/printed_equations.h"

namespace bandway {
namespace {

struct Scenario {
  std::string network;
  int64_t fill = 0;  // Uniform requests made before the timing starts.
  NetworkOverrides overrides;
  // Too many for the processor to learn their branches by heart.
  int64_t requests = 4096;
};

std::vector<Scenario> Scenarios() {
  return {
      {.network = "europe85", .fill = 0},     {.network = "europe85", .fill = 256},
      {.network = "europe85", .fill = 512},   {.network = "europe85", .fill = 1024},
      {.network = "america139", .fill = 512},
  };
}

constexpr int kRepetitions = 9;  // Each on a state and requests of its own.
// The slowest baselines are timed on the first of this many parts of the requests.
constexpr size_t kPartsForSlowest = 64;

// Microseconds of this thread's processor time for each request, after a few to warm the caches.
template <typename Find>
double Time(std::span<const NodePair> requests, Find search) {
  const auto now = [] {
    timespec time = {};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return 1e6 * static_cast<double>(time.tv_sec) + 1e-3 * static_cast<double>(time.tv_nsec);
  };
  for (const NodePair& pair : requests.last(requests.size() / 16)) search(pair);
  const double start = now();
  for (const NodePair& pair : requests) benchmark::DoNotOptimize(search(pair));
  return (now() - start) / static_cast<double>(requests.size());
}

std::vector<NodePair> UniformPairs(const Network& network, int64_t count, uint64_t run) {
  const Traffic traffic = {.requests = count};
  RequestStream stream(traffic, network.node_count(), run);
  std::vector<NodePair> pairs;
  while (const std::optional<Arrival> arrival = stream.Next()) pairs.push_back(arrival->pair);
  return pairs;
}

// One state, one list of requests, and every search's time on them.
struct Repetition {
  double wrwa = 0;
  double balanced = 0;
  double dijkstra = 0;
  double dijkstra_with_graph = 0;
  double equations = 0;
  double breadth_first = 0;
  double blocked = 0;
  double bands_in_use = 0;
  int disagreements = 0;
};

Repetition Measure(const Scenario& scenario, const std::shared_ptr<const Network>& network,
                   uint64_t run) {
  State state(network);
  Search search(state);
  Route route;
  const auto by_policy = [&](Policy policy) {
    return [&, policy](NodePair pair) {
      const Query query = {pair.source, pair.destination};
      return search.Find(state, query, policy, route) == SearchResult::kFound;
    };
  };
  const auto by_wrwa = by_policy(Policy::kWrwa);
  const std::vector<NodePair> pairs =
      UniformPairs(*network, scenario.fill + scenario.requests, run);
  for (const NodePair& pair : std::span(pairs).first(scenario.fill)) {
    if (by_wrwa(pair)) state.Place(route);
  }
  const std::span<const NodePair> requests = std::span(pairs).last(scenario.requests);

  test::BandDijkstra dijkstra(state);
  test::PrintedEquations equations(state);
  test::BreadthFirst breadth_first(*network);
  const auto by_dijkstra = [&](NodePair pair) {
    return dijkstra.Find(pair.source, pair.destination, route);
  };
  const std::span<const NodePair> few = requests.first(requests.size() / kPartsForSlowest);
  Repetition measured = {
      .wrwa = Time(requests, by_wrwa),
      .balanced = Time(requests, by_policy(Policy::kBalanced)),
      .dijkstra = Time(requests, by_dijkstra),
      .dijkstra_with_graph = Time(few,
                                  [&](NodePair pair) {
                                    return test::BandDijkstra(state).Find(pair.source,
                                                                          pair.destination, route);
                                  }),
      .equations = Time(
          few,
          [&](NodePair pair) { return equations.Find(pair.source, pair.destination).has_value(); }),
      .breadth_first = Time(requests,
                            [&](NodePair pair) {
                              return breadth_first.Find(pair.source, pair.destination, route.arcs);
                            }),
  };

  const auto price = [&](bool found) {
    return found ? std::tuple(route.conversions(), route.new_links(), route.hops())
                 : std::tuple(-1, -1, -1);
  };
  for (const NodePair& pair : requests) {
    const bool found = by_wrwa(pair);
    const auto ours = price(found);
    measured.disagreements += ours == price(by_dijkstra(pair)) ? 0 : 1;
    measured.blocked += found ? 0 : 1.0 / static_cast<double>(requests.size());
  }
  for (const ArcId arc : network->arcs())
    measured.bands_in_use += state.spectrum().bands_in_use(arc);
  measured.bands_in_use /= static_cast<double>(network->arc_count()) * network->bands();
  return measured;
}

struct Spread {
  Spread(std::span<const Repetition> all, const std::function<double(const Repetition&)>& figure) {
    std::vector<double> values;
    for (const Repetition& one : all) values.push_back(figure(one));
    std::ranges::sort(values);
    lowest = values.front();
    median = values[values.size() / 2];
    highest = values.back();
  }

  double lowest;
  double median;
  double highest;
};

// One search's time, and how many times that is of each policy's.
void PrintLine(const char* name, std::span<const Repetition> all, double Repetition::* time) {
  std::cout << absl::StrFormat("  %-32s %8.2f us", name, Spread(all, time).median);
  for (double Repetition::* policy : {&Repetition::wrwa, &Repetition::balanced}) {
    const Spread ratio(all, [&](const Repetition& one) { return one.*time / one.*policy; });
    const std::string range = absl::StrFormat("(%.4g to %.4g)", ratio.lowest, ratio.highest);
    std::cout << absl::StrFormat(" %8.2f %-20s", ratio.median, range);
  }
  std::cout << '\n';
}

absl::Status Run(const Scenario& scenario) {
  BANDWAY_ASSIGN_OR_RETURN(const LoadedNetwork loaded,
                           LoadNetwork(scenario.network, scenario.overrides));
  const std::shared_ptr<const Network>& network = loaded.network;
  if (network->node_count() < 2 || network->reach() ||
      State(network).spectrum().has_unavailable_wavelengths()) {
    return absl::InvalidArgumentError(
        "the baselines need two nodes or more, no reach and no unavailable wavelengths");
  }
  std::vector<Repetition> all;
  int disagreements = 0;
  for (int run = 0; run < kRepetitions; ++run) {
    disagreements += all.emplace_back(Measure(scenario, network, run)).disagreements;
  }

  std::cout << absl::StrFormat(
      "\n%s, K = %d, G = %d, after %d requests: %.0f%% of bands in use, %.0f%% blocked\n",
      scenario.network, network->wavelengths(), network->band_size(), scenario.fill,
      100 * Spread(all, &Repetition::bands_in_use).median,
      100 * Spread(all, &Repetition::blocked).median);
  std::cout << absl::StrFormat("%50s%-30s%s\n", "", "times wrwa's", "times balanced's");
  PrintLine("wrwa", all, &Repetition::wrwa);
  PrintLine("balanced", all, &Repetition::balanced);
  PrintLine("Boost.Graph Dijkstra", all, &Repetition::dijkstra);
  PrintLine("  and building its graph", all, &Repetition::dijkstra_with_graph);
  PrintLine("printed equations, with a heap", all, &Repetition::equations);
  PrintLine("breadth-first, the floor", all, &Repetition::breadth_first);
  std::cout << absl::StrFormat("  %d of %d answers differ from Dijkstra's\n", disagreements,
                               kRepetitions * scenario.requests)
            << std::flush;

  return disagreements == 0 ? absl::OkStatus() : absl::InternalError("the searches disagree");
}

std::optional<std::vector<Scenario>> ChooseScenarios(std::span<char*> arguments) {
  if (arguments.empty()) return Scenarios();
  if (arguments.size() < 2 || arguments.size() > 4) return std::nullopt;
  std::vector<std::optional<int>> numbers(3);
  for (size_t i = 1; i < arguments.size(); ++i) {
    int& number = numbers[i - 1].emplace();
    if (!absl::SimpleAtoi(arguments[i], &number) || number < 0) return std::nullopt;
  }
  return {{{arguments[0], *numbers[0], {.wavelengths = numbers[2], .band_size = numbers[1]}}}};
}

}  // namespace
}  // namespace bandway

int main(int argc, char** argv) {
  const auto scenarios = bandway::ChooseScenarios({argv + 1, argv + argc});
  if (!scenarios) {
    std::cerr << "usage: search_benchmark [NETWORK REQUESTS [BAND_SIZE [WAVELENGTHS]]]\n"
                 "example: search_benchmark america139 2000 8 160\n";
    return 2;
  }
  std::cout << "Processor time for one search: the median of " << bandway::kRepetitions
            << " states (lowest to highest)\n";
  int exit_code = 0;
  for (const bandway::Scenario& scenario : *scenarios) {
    const absl::Status status = bandway::Run(scenario);
    if (status.ok()) continue;
    std::cerr << "search_benchmark: " << status.message() << '\n';
    exit_code = 1;
  }
  return exit_code;
}
