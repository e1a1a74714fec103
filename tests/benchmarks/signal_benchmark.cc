// Times requests with a mode beside the same with a reach, and fails if they take over 1.5 times as
// long. docs/performance.md has the method.
//
//   signal_benchmark NETWORK      a network with signal data
#include <benchmark/benchmark.h>

#include <cmath>
#include <iostream>
#include <set>
#include <vector>

#include "absl/strings/str_format.h"
#include "tests/benchmarks/measure.h"
#include "tests/benchmarks/workloads.h"

namespace bandway::test {
namespace {

constexpr int kRounds = 7;
constexpr int kRequestsPerRound = 1024;

// One network's states, and a search for them.
class Contender {
 public:
  Contender(const NetworkSpec& spec, Directions directions)
      : network_(Network::Create(spec).value()),
        directions_(directions),
        search_(WarmSearch(network_)) {}

  const std::shared_ptr<const Network>& network() const { return network_; }

  // The conversions of the requests of one round.
  int Ask(const State& state, int round) {
    int conversions = 0;
    for (const NodePair& pair : UniformPairs(*network_, kRequestsPerRound, round + 1)) {
      const Query query = {
          .source = pair.source, .destination = pair.destination, .directions = directions_};
      const bool found = search_.Find(state, query, Policy::kWrwa, way_) == SearchResult::kFound;
      conversions += found ? way_.forward.conversions() : kMaxNodes;
    }
    return conversions;
  }

  double Time(const State& state, int round) {
    return Microseconds([&] { benchmark::DoNotOptimize(Ask(state, round)); }) / kRequestsPerRound;
  }

 private:
  std::shared_ptr<const Network> network_;
  Directions directions_;
  Search search_;
  Way way_;
};

int ConversionsWhenEmpty(const NetworkSpec& spec) {
  Contender contender(spec, Directions::kOneWay);
  return contender.Ask(State(contender.network()), 0);
}

// With the least reach in place of its signal that takes no more conversions than its default mode.
NetworkSpec WithLikeReach(NetworkSpec spec) {
  const int conversions = ConversionsWhenEmpty(spec);
  spec.signal.reset();
  for (LinkSpec& link : spec.links) link.gsnr_ab_db = link.gsnr_ba_db = std::nullopt;
  int too_short = 0;
  int enough = 20'000;
  while (too_short + 1 < enough) {
    const int reach = (too_short + enough) / 2;
    spec.reach_km = reach;
    (ConversionsWhenEmpty(spec) <= conversions ? enough : too_short) = reach;
  }
  spec.reach_km = enough;
  return spec;
}

// Adds the logarithm of each round's ratio to `logs`, for each state.
void Compare(const NetworkSpec& spec, Directions directions, std::vector<double>& logs) {
  const NetworkSpec like = WithLikeReach(spec);
  Contender by_mode(spec, directions);
  Contender by_reach(like, directions);
  const Filling filling(by_mode.network(), directions);
  for (size_t stage = 0; stage < Filling::kStages.size(); ++stage) {
    const State state = filling.At(stage);
    Snapshot snapshot = state.ToSnapshot();
    snapshot.network = by_reach.network();
    const State same(std::move(snapshot));
    std::vector<double> times;
    std::vector<double> ratios;
    for (int round = 0; round < kRounds; ++round) {
      times.push_back(by_mode.Time(state, round));
      ratios.push_back(times.back() / by_reach.Time(same, round));
      logs[round] += std::log(ratios.back()) / Filling::kStages.size();
    }
    const std::string name = absl::StrFormat(
        "%s or %g km, %s, %s", spec.signal->modes[0].name, *like.reach_km,
        directions == Directions::kOneWay ? "one-way" : "symmetric", Filling::kStages[stage]);
    std::cout << absl::StrFormat("%-64s %-24s %s\n", name, WithSpread(times), WithSpread(ratios))
              << std::flush;
  }
}

bool MeasureModes(const NetworkSpec& given) {
  std::cout << absl::StrFormat("%-64s %-24s %s\n", "State", "with a mode, us", "times a reach's");
  bool is_met = true;
  for (const Directions directions : {Directions::kOneWay, Directions::kSymmetric}) {
    std::vector<double> logs(kRounds);
    std::set<double> needs;
    for (const ModeSpec& mode : given.signal->modes) {
      if (!needs.insert(*mode.required_gsnr_db).second) continue;
      NetworkSpec spec = given;
      spec.signal->modes = {mode};
      Compare(spec, directions, logs);
    }
    for (double& mean : logs) mean = std::exp(mean / static_cast<double>(needs.size()));
    is_met &= Report("geometric mean", logs, {.most = 1.5});
  }
  return is_met;
}

}  // namespace
}  // namespace bandway::test

int main(int argc, char** argv) {
  const auto loaded = bandway::LoadNetwork(argc == 2 ? argv[1] : "");
  if (loaded.ok() && loaded->network->signal()) {
    return bandway::test::MeasureModes(loaded->network->spec()) ? 0 : 1;
  }
  std::cerr << "usage: signal_benchmark NETWORK, which has signal data\n";
  return 2;
}
