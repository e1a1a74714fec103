// The networks, states and requests on which the searches are timed.
#pragma once

#include <array>
#include <cstdlib>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/readers/load_network.h"
#include "core/search/search.h"
#include "core/traffic/traffic.h"
#include "tests/baselines/breadth_first.h"

namespace bandway::test {

// The folder of public networks, if there is one.
inline std::optional<std::filesystem::path> Corpus() {
  const char* folder = std::getenv("BANDWAY_CORPUS");  // NOLINT(concurrency-mt-unsafe)
  return folder == nullptr ? std::nullopt : std::optional<std::filesystem::path>(folder);
}

// A square of nodes, each linked to those beside it by 100 km.
inline NetworkSpec GridSpec(int side, int band_size) {
  NetworkSpec spec = {.name = absl::StrCat("grid", side, "x", side), .band_size = band_size};
  const auto name = [](int row, int column) { return absl::StrCat(row, ",", column); };
  const auto link = [&](const std::string& a, const std::string& b) {
    spec.links.push_back({.name = absl::StrCat(a, "-", b), .a = a, .b = b, .length_km = 100});
  };
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column) {
      spec.nodes.push_back({.name = name(row, column)});
      if (row > 0) link(name(row - 1, column), name(row, column));
      if (column > 0) link(name(row, column - 1), name(row, column));
    }
  }
  return spec;
}

inline std::vector<NodePair> UniformPairs(const Network& network, int64_t count, uint64_t run) {
  const Traffic traffic = {.requests = count};
  RequestStream stream(traffic, network.node_count(), run);
  std::vector<NodePair> pairs;
  while (const std::optional<Arrival> arrival = stream.Next()) pairs.push_back(arrival->pair);
  return pairs;
}

// Five states of one network, on its way from empty to saturated under uniform requests and `wrwa`.
class Filling {
 public:
  // Blocking sets in abruptly, and searches are hardest just before. "light" and "busy" have 50%
  // and 90% of the lightpaths with which a tenth of the latest requests were blocked. In the last
  // two stages, 50% and 90% were.
  static constexpr std::array kStages = {"empty", "light", "busy", "heavy", "saturated"};

  explicit Filling(std::shared_ptr<const Network> network,
                   Directions directions = Directions::kOneWay)
      : network_(std::move(network)) {
    State state(network_);
    Search search(state);
    const Traffic traffic = {.requests = kMaxRequests};
    RequestStream stream(traffic, network_->node_count());
    std::array<int, 200> latest = {};
    int blocked = 0;
    Way way;
    for (const auto& [stage, percent] : {std::pair(2, 10), {3, 50}, {4, 90}}) {
      while (100 * blocked < percent * std::ssize(latest)) {
        const Arrival arrival = *stream.Next();
        const Query query = {.source = arrival.pair.source,
                             .destination = arrival.pair.destination,
                             .directions = directions};
        const bool found = search.Find(state, query, Policy::kWrwa, way) == SearchResult::kFound;
        if (found) Place(ways_.emplace_back(way), state);
        int& oldest = latest[arrival.number % latest.size()];
        blocked -= oldest;
        blocked += oldest = found ? 0 : 1;
      }
      lightpaths_[stage] = ways_.size();
    }
    lightpaths_[1] = lightpaths_[2] / 2;
    lightpaths_[2] = lightpaths_[2] * 9 / 10;
  }

  State At(size_t stage) const {
    State state(network_);
    for (size_t i = 0; i < lightpaths_[stage]; ++i) Place(ways_[i], state);
    return state;
  }

 private:
  static void Place(const Way& way, State& state) {
    state.Place(way.forward);
    if (!way.reverse.arcs.empty()) state.Place(way.reverse);
  }

  std::shared_ptr<const Network> network_;
  std::vector<Way> ways_;
  std::array<size_t, kStages.size()> lightpaths_ = {};
};

// A search that has been asked for a way to every node, with and without limits.
inline Search WarmSearch(const std::shared_ptr<const Network>& network) {
  const State state(network);
  Search search(state);
  Route route;
  for (const NodeId node : network->nodes()) {
    if (network->hops_from(node).empty()) continue;
    Query query = {network->hops_from(node).front().head, node};
    query.limits.hops = 0;
    if (network->has_lengths()) query.limits.length = 0;
    search.Find(state, query, Policy::kWrwa, route);
  }
  return search;
}

// `pairs` with one limit each, in turn: a quarter more hops than the fewest, a quarter more length
// than such a route has, and one conversion. A network without lengths gets the first again.
inline std::vector<Query> WithLimits(const Network& network, const std::vector<NodePair>& pairs) {
  BreadthFirst fewest_hops(network);
  std::vector<ArcId> arcs;
  std::vector<Query> queries;
  for (const NodePair& pair : pairs) {
    Limits& limits = queries.emplace_back(Query{pair.source, pair.destination}).limits;
    if (queries.size() % 3 == 0 || !fewest_hops.Find(pair.source, pair.destination, arcs)) {
      limits.conversions = 1;
    } else if (queries.size() % 3 == 2 && network.has_lengths()) {
      limits.length = *network.Length(arcs) * 5 / 4;
    } else {
      limits.hops = static_cast<int>(5 * arcs.size() + 3) / 4;
    }
  }
  return queries;
}

}  // namespace bandway::test
