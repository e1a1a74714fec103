#include "tests/baselines/band_dijkstra.h"

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <utility>
#include <vector>

namespace bandway::test {
namespace {

using Price = uint64_t;
constexpr Price kHop = 1;
constexpr Price kNewLink = (Price{1} << 11) + kHop;
constexpr Price kConversion = Price{1} << 22;
// One word has these bits for the prices above, and the others for the length in metres.
constexpr int kPriceBits = 31;
constexpr Price kUnreached = std::numeric_limits<Price>::max();

// What an edge adds to a route.
struct Move {
  std::span<const ArcId> arcs;
  WavebandPathId path;  // Of a ride.
  int wavelength = 0;
  bool starts_segment = false;
};

struct Edge {
  Price price;
  uint32_t move;
};

using Vertex = uint32_t;
using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Edge,
                                                 boost::no_property, Vertex, uint32_t>;

}  // namespace

class BandDijkstra::Search {
 public:
  Search(const State& state, bool length_first)
      : state_(state),
        network_(state.network()),
        length_first_(length_first),
        vertices_per_node_(3 + network_.bands()),
        prices_(network_.node_count() * vertices_per_node_, kUnreached),
        reached_by_(prices_.size()) {
    BANDWAY_CHECK(!state.spectrum().has_unavailable_wavelengths() && !network_.reach());
    for (const ArcId arc : network_.arcs()) every_arc_.push_back(arc);
    for (const ArcId arc : network_.arcs()) AddNewLinks(arc);
    state.waveband_paths().ForEach([this](const WavebandPath& path) { AddRides(path); });
    for (const NodeId node : network_.nodes()) {
      for (int band = 0; band < network_.bands(); ++band) AddEdge(OnBand(node, band), End(node), 0);
      if (state.has_free_converter(node)) AddEdge(End(node), Start(node), kConversion);
    }
    graph_ = Graph(boost::edges_are_unsorted_multi_pass, ends_.begin(), ends_.end(), edges_.begin(),
                   prices_.size());
  }

  bool Find(NodeId source, NodeId destination, Route& route) {
    for (const Vertex vertex : touched_) prices_[vertex] = kUnreached;
    touched_.clear();
    destination_ = destination;
    goal_.reset();
    prices_[Start(source)] = 0;
    boost::dijkstra_shortest_paths_no_color_map_no_init(
        graph_, Start(source), boost::dummy_property_map(), prices_.data(),
        boost::get(&Edge::price, std::as_const(graph_)), boost::get(boost::vertex_index, graph_),
        std::less<>(), std::plus<>(), kUnreached, Price{0}, Visitor(*this));
    if (goal_) ReadRoute(Start(source), route);
    return goal_.has_value();
  }

 private:
  // NOLINTBEGIN(readability-identifier-naming, bugprone-derived-method-shadowing-base-method)
  struct Visitor : boost::default_dijkstra_visitor {
    explicit Visitor(Search& owner) : search(&owner) {}

    void discover_vertex(Vertex vertex, const Graph&) { search->touched_.push_back(vertex); }
    void edge_relaxed(Graph::edge_descriptor edge, const Graph& graph) {
      search->reached_by_[boost::target(edge, graph)] = edge;
    }
    // Boost returns when the cheapest vertex is unreached, which spares the usual exception.
    void examine_vertex(Vertex vertex, const Graph&) {
      const NodeId goal = search->destination_;
      if (vertex != search->End(goal) && vertex != search->Dropped(goal)) return;
      search->goal_ = vertex;
      search->prices_[vertex] = kUnreached;
    }

    Search* search;
  };
  // NOLINTEND(readability-identifier-naming, bugprone-derived-method-shadowing-base-method)

  Vertex Start(NodeId node) const { return node.value() * vertices_per_node_; }
  Vertex End(NodeId node) const { return Start(node) + 1; }
  Vertex Dropped(NodeId node) const { return Start(node) + 2; }
  Vertex OnBand(NodeId node, int band) const { return Start(node) + 3 + band; }

  void AddEdge(Vertex from, Vertex to, Price price, const Move& move = {}) {
    const Price length = network_.has_lengths() ? *network_.Length(move.arcs) : 0;
    price = length_first_ ? length << kPriceBits | price : price << (64 - kPriceBits) | length;
    ends_.emplace_back(from, to);
    edges_.push_back({price, static_cast<uint32_t>(moves_.size())});
    moves_.push_back(move);
  }

  void AddNewLinks(ArcId arc) {
    for (int band = 0; band < network_.bands(); ++band) {
      if (state_.spectrum().IsBandInUse(arc, band)) continue;
      Move move = {.arcs = {&every_arc_[arc], 1}, .wavelength = band * network_.band_size()};
      const Vertex to = OnBand(network_.head(arc), band);
      AddEdge(OnBand(network_.tail(arc), band), to, kNewLink, move);
      move.starts_segment = true;
      AddEdge(Start(network_.tail(arc)), to, kNewLink, move);
    }
  }

  void AddRides(const WavebandPath& path) {
    const size_t length = path.arcs.size();
    for (size_t first = 0; first < length; ++first) {
      for (size_t end = network_.mid_band_drop() ? first + 1 : length; end <= length; ++end) {
        const auto arcs = std::span(path.arcs).subspan(first, end - first);
        const std::optional<int> wavelength = state_.spectrum().LowestFree(path.band, arcs);
        if (!wavelength) break;
        const NodeId last = network_.head(arcs.back());
        AddEdge(Start(network_.tail(arcs.front())), end == length ? End(last) : Dropped(last),
                arcs.size() * kHop, {arcs, path.id, *wavelength, true});
      }
    }
  }

  void ReadRoute(Vertex start, Route& route) const {
    route.Clear();
    int hops = 0;
    for (Vertex at = *goal_; at != start; at = boost::source(reached_by_[at], graph_)) {
      const Move& move = moves_[graph_[reached_by_[at]].move];
      route.arcs.insert(route.arcs.end(), move.arcs.rbegin(), move.arcs.rend());
      hops += static_cast<int>(move.arcs.size());
      if (move.starts_segment) {
        route.segments.push_back({move.path, move.wavelength, std::exchange(hops, 0)});
      }
    }
    std::ranges::reverse(route.arcs);
    std::ranges::reverse(route.segments);
  }

  const State& state_;
  const Network& network_;
  const bool length_first_;
  const Vertex vertices_per_node_;
  IndexedVector<ArcId, ArcId> every_arc_;  // For a move of one arc to point into.
  std::vector<std::pair<Vertex, Vertex>> ends_;
  std::vector<Edge> edges_;
  std::vector<Move> moves_;
  Graph graph_;

  NodeId destination_;
  std::optional<Vertex> goal_;
  std::vector<Price> prices_;
  std::vector<Graph::edge_descriptor> reached_by_;
  std::vector<Vertex> touched_;
};

BandDijkstra::BandDijkstra(const State& state, bool length_first)
    : search_(std::make_unique<Search>(state, length_first)) {}
BandDijkstra::~BandDijkstra() = default;

bool BandDijkstra::Find(NodeId source, NodeId destination, Route& route) {
  return search_->Find(source, destination, route);
}

}  // namespace bandway::test
