// Whether reading scales linearly: CPU time and peak memory for a network and for ten copies of it,
// as published and then in every format. A matrix has a tenth of the network's cells, and then all.
//
//   readers_benchmark topohub_backbone_world.json
#include <malloc.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>
#include <string>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/file.h"
#include "core/base/status.h"
#include "core/readers/limits.h"
#include "core/readers/load_network.h"
#include "tests/support/network_writers.h"

namespace bandway::test {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kScale = 10;
constexpr int kRuns = 5;

// `copies` of a node-link `graph` with numbers for ids, side by side in one file.
std::string Multiply(const Json& graph, int copies) {
  constexpr int64_t kIdStep = 1'000'000;
  Json whole = graph;
  for (int copy = 1; copy < copies; ++copy) {
    const auto shift = [copy](Json& id) { id = id.get<int64_t>() + copy * kIdStep; };
    for (Json node : graph.at("nodes")) {
      shift(node["id"]);
      whole["nodes"].push_back(node);
    }
    for (Json edge : graph.at("edges")) {
      shift(edge["source"]);
      shift(edge["target"]);
      whole["edges"].push_back(edge);
    }
  }
  return whole.dump(0);
}

// With names that are single words, which every format can hold.
NetworkSpec WithPlainNames(const Network& network) {
  NetworkSpec spec = network.spec();
  const auto name = [](NodeId node) { return absl::StrCat("Site", node.value()); };
  for (const NodeId node : network.nodes()) spec.nodes[node.value()].name = name(node);
  for (const LinkId link : network.links()) {
    spec.links[link.value()].a = name(network.tail(ForwardArc(link)));
    spec.links[link.value()].b = name(network.head(ForwardArc(link)));
  }
  return spec;
}

double PeakResidentMib() {
  std::ifstream status("/proc/self/status");
  double kib = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kib;
  }
  return kib / 1024;
}

struct Cost {
  double milliseconds = 1e9;  // The least of the runs.
  double mib = 0;             // The most, above what the process held before.
};

Cost Measure(const std::string& bytes, size_t nodes) {
  Cost cost;
  for (int run = 0; run < kRuns; ++run) {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";  // Resets the peak.
    const double before = PeakResidentMib();
    const std::clock_t start = std::clock();
    const absl::StatusOr<LoadedNetwork> loaded = ParseNetwork(bytes, "benchmark");
    cost.milliseconds = std::min(cost.milliseconds, 1e3 * (std::clock() - start) / CLOCKS_PER_SEC);
    cost.mib = std::max(cost.mib, PeakResidentMib() - before);
    BANDWAY_CHECK(loaded.ok() && loaded->network->node_count() == nodes);
  }
  return cost;
}

// The first `count` nodes, and the links among them.
NetworkSpec FirstNodes(NetworkSpec spec, size_t count) {
  spec.nodes.resize(count);
  absl::flat_hash_set<absl::string_view> kept;
  for (const NodeSpec& node : spec.nodes) kept.insert(node.name);
  std::erase_if(spec.links, [&](const LinkSpec& link) {
    return !kept.contains(link.a) || !kept.contains(link.b);
  });
  return spec;
}

void PrintRow(const char* format, const std::string& small, const std::string& large, size_t nodes,
              size_t large_nodes) {
  const Cost one = Measure(small, nodes);
  const Cost ten = Measure(large, large_nodes);
  absl::PrintF("%-14s %8.1f %7.1f %7.1f %6.1f %8.1f %8.1f %6.1f\n", format,
               large.size() / 1048576.0, one.milliseconds, ten.milliseconds,
               ten.milliseconds / one.milliseconds, one.mib, ten.mib, ten.mib / one.mib);
}

absl::Status Run(const std::string& path) {
  BANDWAY_ASSIGN_OR_RETURN(const std::string bytes, ReadFile(path, kMaxFileBytes));
  BANDWAY_ASSIGN_OR_RETURN(const LoadedNetwork one, ParseNetwork(bytes, path));
  const Json graph = Json::parse(bytes);
  const std::string multiplied = Multiply(graph, kScale);
  BANDWAY_ASSIGN_OR_RETURN(const LoadedNetwork ten, ParseNetwork(multiplied, path));
  const size_t nodes = one.network->node_count();
  absl::PrintF("%d and %d nodes\n%-14s %8s %7s %7s %6s %8s %8s %6s\n", nodes, kScale * nodes,
               "format", "10x file", "1x ms", "10x ms", "ratio", "1x MiB", "10x MiB", "ratio");
  PrintRow("as published", Multiply(graph, 1), multiplied, nodes, kScale * nodes);
  const NetworkSpec small = WithPlainNames(*one.network);
  const NetworkSpec large = WithPlainNames(*ten.network);
  for (const NetworkWriter& writer : NetworkWriters()) {
    if (writer.is_matrix) {
      const size_t fewer = std::lround(nodes / std::sqrt(kScale));
      PrintRow(writer.format, writer.write(FirstNodes(small, fewer)), writer.write(small), fewer,
               nodes);
    } else {
      PrintRow(writer.format, writer.write(small), writer.write(large), nodes, kScale * nodes);
    }
  }
  return absl::OkStatus();
}

}  // namespace
}  // namespace bandway::test

int main(int argc, char** argv) {
  const absl::Status status =
      argc == 2 ? bandway::test::Run(argv[1])
                : absl::InvalidArgumentError("give one of TopoHub's node-link files");
  if (!status.ok()) std::cerr << "readers_benchmark: " << status.message() << '\n';
  return status.ok() ? 0 : 1;
}
