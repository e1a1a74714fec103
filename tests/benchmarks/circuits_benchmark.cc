// Times two-way, protected and via requests beside one-way ones, and counts the protected circuits
// on which the search gives up. It fails if a required figure is missed. docs/performance.md has
// the method. Most of its networks are from $BANDWAY_CORPUS.
#include <benchmark/benchmark.h>

#include <array>
#include <cmath>
#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "core/provision/provisioner.h"
#include "tests/benchmarks/measure.h"
#include "tests/benchmarks/workloads.h"

namespace bandway::test {
namespace {

constexpr int kRounds = 5;
constexpr int kRequestsPerRound = 256;
constexpr int kViaRequestsPerRound = 24;

struct Subject {
  const char* name;
  const char* source;  // A built-in network, or a file of the corpus.
  NetworkOverrides overrides;
  std::optional<double> reach_km;
};

const Subject kConus = {"CONUS",
                        "gnpy/CORONET_CONUS_Topology.json",
                        {.wavelengths = 96, .band_size = 1, .converters = 24},
                        2000};
const Subject kGermany = {"germany50", "sndlib/germany50.txt", {.wavelengths = 96}};
const Subject kWorld = {"world", "node-link/topohub_backbone_world.json"};

// Null if it needs a corpus that is not there.
std::shared_ptr<const Network> Load(const Subject& subject) {
  const bool is_file = absl::StrContains(subject.source, '/');
  if (is_file && !Corpus()) return nullptr;
  const std::string source = is_file ? (*Corpus() / subject.source).string() : subject.source;
  NetworkSpec spec = LoadNetwork(source, subject.overrides).value().network->spec();
  spec.reach_km = subject.reach_km;
  return Network::Create(std::move(spec)).value();
}

// The geometric mean of a ratio over some states, for each round.
class Mean {
 public:
  void Add(const std::vector<double>& ratios) {
    for (int round = 0; round < kRounds; ++round) logs_[round] += std::log(ratios[round]);
    ++states_;
  }
  std::vector<double> rounds() const {
    std::vector<double> means(logs_.begin(), logs_.end());
    for (double& mean : means) mean = std::exp(mean / states_);
    return means;
  }
  bool empty() const { return states_ == 0; }

 private:
  std::array<double, kRounds> logs_ = {};
  int states_ = 0;
};

// Microseconds for each of `queries`.
template <typename Find>
double Time(const std::vector<Query>& queries, Find find) {
  const double total = Microseconds([&] {
    for (Query query : queries) {
      int64_t budget = kDefaultBudget;
      query.budget = &budget;
      benchmark::DoNotOptimize(find(query));
    }
  });
  return total / static_cast<double>(queries.size());
}

std::vector<Query> Queries(const Network& network, int count, int round) {
  std::vector<Query> queries;
  for (const NodePair& pair : UniformPairs(network, count, round + 1)) {
    queries.push_back({pair.source, pair.destination});
  }
  return queries;
}

constexpr std::array kKinds = {"symmetric", "protected symmetric", "bidirectional"};
using Means = std::array<Mean, kKinds.size()>;

void TimeCircuits(const Subject& subject, Means& means) {
  const std::shared_ptr<const Network> network = Load(subject);
  if (network == nullptr) return;
  const Filling filling(network, Directions::kSymmetric);
  Search search = WarmSearch(network);
  ProtectedPair pair;
  for (size_t stage = 0; stage < Filling::kStages.size(); ++stage) {
    const State state = filling.At(stage);
    const auto by = [&](Directions directions, Protection kind) {
      return [&, directions, kind](Query query) {
        query.directions = directions;
        return kind == Protection::kNone
                   ? search.Find(state, query, Policy::kWrwa, pair.working)
                   : FindPair(search, state, query, Policy::kWrwa, kind, pair);
      };
    };
    const std::array finds = {by(Directions::kSymmetric, Protection::kNone),
                              by(Directions::kSymmetric, Protection::kNode),
                              by(Directions::kBoth, Protection::kNone)};
    std::vector<double> one_way;
    std::array<std::vector<double>, kKinds.size()> ratios;
    for (int round = 0; round < kRounds; ++round) {
      const std::vector<Query> queries = Queries(*network, kRequestsPerRound, round);
      one_way.push_back(Time(queries, by(Directions::kOneWay, Protection::kNone)));
      for (size_t i = 0; i < kKinds.size(); ++i)
        ratios[i].push_back(Time(queries, finds[i]) / one_way.back());
    }
    std::cout << absl::StrFormat(
        "%-46s %-24s",
        absl::StrFormat("%s, G = %d, %s, %s", subject.name, network->band_size(),
                        subject.reach_km ? absl::StrCat(*subject.reach_km, " km") : "no reach",
                        Filling::kStages[stage]),
        WithSpread(one_way));
    for (size_t i = 0; i < kKinds.size(); ++i) {
      std::cout << absl::StrFormat(" %-24s", WithSpread(ratios[i]));
      means[i].Add(ratios[i]);
    }
    std::cout << '\n' << std::flush;
  }
}

void TimeVia(Mean& mean) {
  const std::shared_ptr<const Network> network = Load(kWorld);
  if (network == nullptr) return;
  std::cout << absl::StrFormat("\n%-46s %-24s %-24s %s\n", "State", "plain, us", "three via nodes",
                               "gave up");
  const Filling filling(network);
  Search search = WarmSearch(network);
  Route route;
  for (size_t stage = 0; stage < Filling::kStages.size(); ++stage) {
    const State state = filling.At(stage);
    int gave_up = 0;
    const auto find = [&](const Query& query) {
      return gave_up +=
             search.Find(state, query, Policy::kWrwa, route) == SearchResult::kGaveUp ? 1 : 0;
    };
    std::vector<double> plain;
    std::vector<double> ratios;
    for (int round = 0; round < kRounds; ++round) {
      std::vector<Query> queries = Queries(*network, kViaRequestsPerRound, round);
      plain.push_back(Time(queries, find));
      std::vector<std::vector<NodeId>> vias(queries.size());
      Random random(round);
      for (size_t i = 0; i < queries.size(); ++i) {
        while (vias[i].size() < 3) {
          const NodeId node(random.Below(network->node_count()));
          if (node == queries[i].source || node == queries[i].destination) continue;
          if (std::ranges::count(vias[i], node) == 0) vias[i].push_back(node);
        }
        queries[i].via = vias[i];
      }
      ratios.push_back(Time(queries, find) / plain.back());
    }
    mean.Add(ratios);
    std::cout << absl::StrFormat("%-46s %-24s %-24s %d of %d\n",
                                 absl::StrCat("world, G = 4, ", Filling::kStages[stage]),
                                 WithSpread(plain), WithSpread(ratios), gave_up,
                                 kRounds * kViaRequestsPerRound)
              << std::flush;
  }
}

// Fills two networks with node-protected circuits. Returns the percentage that end in kSearchLimit.
double FillWithPairs(bool symmetric, Policy policy, int round) {
  int requests = 0;
  int gave_up = 0;
  for (const auto& [subject, count] : {std::pair(kConus, 300), {kGermany, 700}}) {
    State state(Load(subject));
    Provisioner provisioner(state);
    for (const NodePair& ends : UniformPairs(state.network(), count, round)) {
      Transaction transaction(state);
      const std::optional<Blocked> blocked = provisioner.Provision({.source = ends.source,
                                                                    .destination = ends.destination,
                                                                    .protection = Protection::kNode,
                                                                    .bidirectional = true,
                                                                    .policy = policy,
                                                                    .symmetric = symmetric},
                                                                   transaction);
      transaction.Commit();
      ++requests;
      gave_up += blocked && blocked->reason == BlockReason::kSearchLimit ? 1 : 0;
    }
  }
  return 100.0 * gave_up / requests;
}

bool MeasureAll() {
  if (!Corpus()) std::cout << "BANDWAY_CORPUS is not set, so only europe85 is measured.\n";
  std::cout << absl::StrFormat("%-46s %-24s %-24s %-24s %s\n", "State", "one-way, us", kKinds[0],
                               kKinds[1], kKinds[2]);
  Means with_reach;
  Means without;
  for (const Subject& subject :
       {kConus, Subject{"germany50", kGermany.source, kGermany.overrides, 500},
        Subject{"europe85", "europe85", {}, 1500}}) {
    TimeCircuits(subject, with_reach);
  }
  for (const Subject& subject : {Subject{kConus.name, kConus.source, kConus.overrides}, kGermany,
                                 Subject{"europe85", "europe85"}}) {
    TimeCircuits(subject, without);
  }
  Mean via;
  TimeVia(via);

  std::cout << "\nGeometric means, as times a one-way request\n";
  bool is_met = Report("symmetric, with a reach", with_reach[0].rounds(), {.most = 4});
  is_met &= Report("protected symmetric, with a reach", with_reach[1].rounds(), {.most = 30});
  Report("bidirectional, with a reach", with_reach[2].rounds());
  for (size_t i = 0; i < kKinds.size(); ++i)
    Report(absl::StrCat(kKinds[i], ", with no limit"), without[i].rounds());
  if (via.empty()) return is_met;
  is_met &= Report("three via nodes", via.rounds(), {.most = 100});

  std::cout << "\nPercentage of 1,000 node-protected requests that end in SEARCH_LIMIT\n";
  for (const bool symmetric : {false, true}) {
    for (const auto& [name, policy] : {std::pair("wrwa", Policy::kWrwa),
                                       {"balanced", Policy::kBalanced},
                                       {"shortest", Policy::kShortest}}) {
      std::vector<double> shares(kRounds);
      for (int round = 0; round < kRounds; ++round)
        shares[round] = FillWithPairs(symmetric, policy, round);
      is_met &= Report(absl::StrCat(kKinds[symmetric ? 0 : 2], ", ", name), shares, {.most = 2});
    }
  }
  return is_met;
}

}  // namespace
}  // namespace bandway::test

int main() { return bandway::test::MeasureAll() ? 0 : 1; }
