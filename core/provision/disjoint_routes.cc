#include "core/provision/disjoint_routes.h"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/successive_shortest_path_nonnegative_weights.hpp>
#include <utility>

namespace bandway {
namespace {

using Traits = boost::adjacency_list_traits<boost::vecS, boost::vecS, boost::directedS>;
using Edge = Traits::edge_descriptor;

struct EdgeData {
  int capacity = 0;
  int residual = 0;
  double weight = 0;  // Boost adds up infinite distances, which would overflow an integer.
  Edge reverse;
};

using Graph =
    boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, EdgeData>;

// Each node is two vertices, so that what passes through it can be limited.
size_t Entry(NodeId node) { return size_t{2} * node.value(); }
size_t Exit(NodeId node) { return Entry(node) + 1; }

Edge Connect(Graph& graph, size_t from, size_t to, int capacity, double weight) {
  const Edge edge = boost::add_edge(from, to, {capacity, 0, weight}, graph).first;
  graph[edge].reverse = boost::add_edge(to, from, {0, 0, -weight, edge}, graph).first;
  return edge;
}

}  // namespace

std::optional<std::array<std::vector<ArcId>, 2>> FindDisjointRoutes(
    const Network& network, NodeId source, NodeId destination, bool node_disjoint,
    absl::FunctionRef<bool(ArcId)> usable) {
  Graph graph(2 * network.node_count());
  Edge supply;
  for (const NodeId node : network.nodes()) {
    const bool is_limited = node_disjoint && node != source;
    const Edge through = Connect(graph, Entry(node), Exit(node), is_limited ? 1 : 2, 0);
    if (node == source) supply = through;
  }
  std::vector<std::pair<ArcId, Edge>> edges;
  for (const ArcId arc : network.arcs()) {
    if (!usable(arc)) continue;
    edges.emplace_back(arc,
                       Connect(graph, Exit(network.tail(arc)), Entry(network.head(arc)), 1, 1));
  }

  std::vector<Edge> predecessors(boost::num_vertices(graph));
  std::vector<double> distances(predecessors.size());
  std::vector<double> potentials(predecessors.size());
  boost::successive_shortest_path_nonnegative_weights(
      graph, Entry(source), Entry(destination), boost::get(&EdgeData::capacity, graph),
      boost::get(&EdgeData::residual, graph), boost::get(&EdgeData::weight, graph),
      boost::get(&EdgeData::reverse, graph), boost::get(boost::vertex_index, graph),
      predecessors.data(), distances.data(), potentials.data());
  if (graph[supply].residual > 0) return std::nullopt;

  // The cheapest flow has no cycles, so it never uses a link both ways.
  IndexedVector<NodeId, std::vector<ArcId>> onward(network.node_count());
  for (const auto& [arc, edge] : edges) {
    if (graph[edge].residual == 0) onward[network.tail(arc)].push_back(arc);
  }
  std::array<std::vector<ArcId>, 2> routes;
  for (std::vector<ArcId>& route : routes) {
    for (NodeId node = source; node != destination; node = network.head(route.back())) {
      route.push_back(onward[node].back());
      onward[network.tail(route.back())].pop_back();
    }
  }
  return routes;
}

}  // namespace bandway
