// Every search, timed on the same state and the same requests.
#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>
#include <array>
#include <span>
#include <tuple>
#include <vector>

#include "core/search/search.h"
#include "tests/baselines/band_dijkstra.h"
#include "tests/baselines/breadth_first.h"
#include "tests/baselines/printed_equations.h"
#include "tests/benchmarks/measure.h"
#include "tests/benchmarks/workloads.h"

namespace bandway::test {

// Microseconds for each request.
struct Times {
  double wrwa = 0;
  double balanced = 0;
  double limits = 0;  // `wrwa` on the same pairs, as WithLimits() makes them.
  double dijkstra = 0;
  // These two are 0 where a length is unknown.
  double shortest = 0;
  double dijkstra_shortest = 0;
  double equations = 0;
  double floor = 0;
};

struct ContestResult {
  static constexpr size_t kRounds = 5;  // Each on requests of its own.

  std::array<Times, kRounds> rounds;
  int compared = 0;  // Answers of `wrwa` and `shortest`, with Dijkstra's.
  int differing = 0;
  int blocked = 0;
  int gave_up = 0;  // Under any policy, with or without limits.
};

class Contest {
 public:
  // `search` has its distances at hand, as in a daemon that has run for a while.
  Contest(const State& state, Search& search)
      : state_(state),
        search_(search),
        dijkstra_(state),
        dijkstra_shortest_(state, /*length_first=*/true),
        equations_(state),
        breadth_first_(state.network()) {}

  ContestResult Run() {
    const Network& network = state_.network();
    const auto size = static_cast<int64_t>(network.node_count()) * network.bands();
    const int64_t requests = std::clamp<int64_t>(kWork / size, kFewestRequests, kMostRequests);
    for (size_t round = 0; round < ContestResult::kRounds; ++round) {
      result_.rounds[round] = TimeRound(UniformPairs(network, requests, 2 * round + 1),
                                        UniformPairs(network, requests / 4, 2 * round + 2));
    }
    return result_;
  }

 private:
  // A round has fewer requests where Dijkstra's graph is larger.
  static constexpr int64_t kWork = 1 << 20;
  static constexpr int64_t kFewestRequests = 24;
  static constexpr int64_t kMostRequests = 1024;
  // The equations are so slow that they get only the first of this many parts of the requests.
  static constexpr size_t kPartsForEquations = 32;

  using Answer = std::tuple<int, int, int, Metres>;

  // No request is made twice, so the processor cannot learn its branches. Others warm the caches.
  template <typename Request, typename Find>
  static double Time(const std::vector<Request>& requests, const std::vector<Request>& warm_up,
                     Find find) {
    for (const Request& request : warm_up) benchmark::DoNotOptimize(find(request));
    const double total = Microseconds([&] {
      for (const Request& request : requests) benchmark::DoNotOptimize(find(request));
    });
    return total / static_cast<double>(requests.size());
  }

  bool Find(const Query& query, Policy policy) {
    const SearchResult result = search_.Find(state_, query, policy, route_);
    result_.gave_up += result == SearchResult::kGaveUp ? 1 : 0;
    return result == SearchResult::kFound;
  }

  // Under `wrwa`, only a route of one segment is certain to be the shortest of its cost.
  Answer AnswerIf(bool found, Policy policy) const {
    if (!found) return {};
    const Network& network = state_.network();
    const bool length_counts =
        network.has_lengths() && (policy == Policy::kShortest || route_.conversions() == 0);
    return {route_.conversions(), route_.new_links(), route_.hops(),
            length_counts ? *network.Length(route_.arcs) : 0};
  }

  // Times `dijkstra`, and counts the answers under `policy` that differ from its own.
  double TimeAndCompare(BandDijkstra& dijkstra, Policy policy, const std::vector<NodePair>& pairs,
                        const std::vector<NodePair>& warm_up) {
    std::vector<Answer> answers;
    answers.reserve(warm_up.size() + pairs.size());
    const double time = Time(pairs, warm_up, [&](NodePair pair) {
      const bool found = dijkstra.Find(pair.source, pair.destination, route_);
      answers.push_back(AnswerIf(found, policy));
      return found;
    });
    for (size_t i = 0; i < pairs.size(); ++i) {
      const bool found = Find({pairs[i].source, pairs[i].destination}, policy);
      ++result_.compared;
      result_.differing += AnswerIf(found, policy) == answers[warm_up.size() + i] ? 0 : 1;
      result_.blocked += found ? 0 : 1;
    }
    return time;
  }

  Times TimeRound(const std::vector<NodePair>& pairs, const std::vector<NodePair>& warm_up) {
    const Network& network = state_.network();
    const auto by = [this](Policy policy) {
      return [=, this](NodePair pair) { return Find({pair.source, pair.destination}, policy); };
    };
    const std::vector<NodePair> few(pairs.begin(),
                                    pairs.begin() + 1 + std::ssize(pairs) / kPartsForEquations);
    Times times = {
        .wrwa = Time(pairs, warm_up, by(Policy::kWrwa)),
        .balanced = Time(pairs, warm_up, by(Policy::kBalanced)),
        .limits = Time(WithLimits(network, pairs), WithLimits(network, warm_up),
                       [this](const Query& query) { return Find(query, Policy::kWrwa); }),
        .dijkstra = TimeAndCompare(dijkstra_, Policy::kWrwa, pairs, warm_up),
        .equations = Time(few, {},
                          [this](NodePair pair) {
                            return equations_.Find(pair.source, pair.destination).has_value();
                          }),
        .floor = Time(pairs, warm_up,
                      [this](NodePair pair) {
                        return breadth_first_.Find(pair.source, pair.destination, route_.arcs);
                      }),
    };
    if (network.has_lengths()) {
      times.shortest = Time(pairs, warm_up, by(Policy::kShortest));
      times.dijkstra_shortest =
          TimeAndCompare(dijkstra_shortest_, Policy::kShortest, pairs, warm_up);
    }
    return times;
  }

  const State& state_;
  Search& search_;
  BandDijkstra dijkstra_;
  BandDijkstra dijkstra_shortest_;
  PrintedEquations equations_;
  BreadthFirst breadth_first_;
  Route route_;
  ContestResult result_;
};

}  // namespace bandway::test
