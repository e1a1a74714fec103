#include "client/bandway/map/layout.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>
#include <set>
#include <string_view>
#include <utility>
#include <vector>

#include "core/traffic/random.h"

namespace bandway {
namespace {

constexpr double kDegree = std::numbers::pi / 180;
constexpr double kMaxLatitude = 85;  // The poles are infinitely far away.
constexpr size_t kAll = std::numeric_limits<size_t>::max();
constexpr size_t kNearNodes = 30;
constexpr size_t kPivots = 50;
constexpr int kRounds = 30;

double Distance(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); }

// The longitude at which the map starts: just east of the widest stretch without a node.
double WestEdge(const Network& network) {
  std::vector<double> longitudes;
  for (const NodeSpec& node : network.spec().nodes) {
    if (node.longitude) longitudes.push_back(*node.longitude);
  }
  if (longitudes.empty()) return 0;
  std::ranges::sort(longitudes);
  double edge = longitudes.front();
  // The customary map is kept unless another is clearly narrower.
  double widest = longitudes.front() + 360 - longitudes.back() + 45;
  for (size_t i = 1; i < longitudes.size(); ++i) {
    if (longitudes[i] - longitudes[i - 1] <= widest) continue;
    widest = longitudes[i] - longitudes[i - 1];
    edge = longitudes[i];
  }
  return edge;
}

struct Box {
  void Add(Point point) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }
  bool empty() const { return low.x > high.x; }
  double width() const { return high.x - low.x; }
  double height() const { return high.y - low.y; }

  Point low = {HUGE_VAL, HUGE_VAL};
  Point high = {-HUGE_VAL, -HUGE_VAL};
};

using KeptPoints = std::map<NodeId, Point>;

class Layout {
 public:
  // The nodes of `kept` stay at those points.
  Layout(const Network& network, KeptPoints kept)
      : network_(network),
        kept_(std::move(kept)),
        points_(network.node_count()),
        seen_in_(network.node_count()) {}

  IndexedVector<NodeId, Point> Run() && {
    Project();
    MeasureHop();
    SeparateTwins();
    std::vector<Component> adrift;
    Box anchored;
    for (Component& component : Components()) {
      Relax(component);
      if (std::ranges::none_of(component, [this](NodeId node) { return located(node); })) {
        adrift.push_back(std::move(component));
        continue;
      }
      for (const NodeId node : component) anchored.Add(points_[node]);
    }
    Shelve(adrift, anchored);
    return std::move(points_);
  }

 private:
  using Component = std::vector<NodeId>;
  struct Reached {
    NodeId node;
    int hops;
  };
  // Draws `node` towards standing `hops` links away from `other`.
  struct Spring {
    NodeId node;
    NodeId other;
    int hops;
    float weight;
  };

  // Whether its place is given, by coordinates or by an earlier layout.
  bool located(NodeId node) const {
    return network_.node(node).latitude.has_value() || kept_.contains(node);
  }

  // The first `limit` nodes of a breadth-first search, starting with `from` itself.
  std::vector<Reached> Nearest(NodeId from, size_t limit) {
    seen_in_[from] = ++searches_;
    std::vector<Reached> reached = {{from, 0}};
    for (size_t i = 0; i < reached.size(); ++i) {
      for (const Hop& hop : network_.hops_from(reached[i].node)) {
        if (reached.size() == limit) return reached;
        if (std::exchange(seen_in_[hop.head], searches_) == searches_) continue;
        reached.push_back({hop.head, reached[i].hops + 1});
      }
    }
    return reached;
  }

  std::vector<Component> Components() {
    std::vector<Component> components;
    const int before = searches_;
    for (const NodeId first : network_.nodes()) {
      if (seen_in_[first] > before) continue;
      components.emplace_back();
      for (const Reached& reached : Nearest(first, kAll)) components.back().push_back(reached.node);
    }
    return components;
  }

  void Project() {
    const double west_edge = WestEdge(network_);
    Box earlier;
    for (const auto& [id, point] : kept_) earlier.Add(points_[id] = point);
    for (const NodeId id : network_.nodes()) {
      const NodeSpec& node = network_.node(id);
      if (!node.latitude || kept_.contains(id)) continue;
      const double latitude = std::clamp(*node.latitude, -kMaxLatitude, kMaxLatitude);
      points_[id] = {*node.longitude + (*node.longitude < west_edge ? 360 : 0),
                     -std::asinh(std::tan(latitude * kDegree)) / kDegree};
      if (earlier.empty()) continue;
      // That map may have started at another longitude.
      const double middle = earlier.low.x + earlier.width() / 2;
      points_[id].x += 360 * std::round((middle - points_[id].x) / 360);
    }
  }

  // Takes the typical length of a link from the located nodes that are near each other.
  void MeasureHop() {
    std::vector<double> lengths;
    for (const NodeId node : network_.nodes()) {
      if (!located(node)) continue;
      for (const auto [other, hops] : Nearest(node, kNearNodes)) {
        const double distance = located(other) ? Distance(points_[node], points_[other]) : 0;
        if (distance == 0) continue;
        lengths.push_back(distance / hops);
        break;
      }
    }
    if (lengths.empty()) return;
    const auto median = lengths.begin() + std::ssize(lengths) / 2;
    std::ranges::nth_element(lengths, median);
    hop_ = *median;
  }

  // Winds the nodes of one spot round the first, as seeds lie in a sunflower.
  void SeparateTwins() {
    constexpr double kGoldenAngle = 137.5 * kDegree;
    std::map<std::pair<double, double>, int> taken;
    for (const auto& [node, point] : kept_) ++taken[{point.x, point.y}];
    for (const NodeId node : network_.nodes()) {
      if (!located(node) || kept_.contains(node)) continue;
      Point& point = points_[node];
      const int earlier = taken[{point.x, point.y}]++;
      const double radius = 0.12 * hop_ * std::sqrt(earlier);
      point.x += radius * std::cos(earlier * kGoldenAngle);
      point.y += radius * std::sin(earlier * kGoldenAngle);
    }
  }

  // Springs to a few pivots give a component its overall shape. Each stands for its share of the
  // far nodes, which keeps the number of springs linear.
  void AddPivotSprings(Component component, std::vector<Spring>& springs) {
    const size_t pivots = std::min(component.size(), kPivots);
    const auto share = static_cast<float>(component.size()) / static_cast<float>(pivots);
    random_.Shuffle(component);
    for (size_t i = 0; i < pivots; ++i) {
      for (const auto [node, hops] : Nearest(component[i], kAll)) {
        if (located(node) || hops == 0) continue;
        springs.push_back({node, component[i], hops, (hops > 3 ? share : 1) / hops / hops});
      }
    }
  }

  std::vector<Spring> Springs(const Component& component) {
    const auto known = std::ranges::count_if(component, [this](NodeId n) { return located(n); });
    // Where geography gives the shape, hop counts to far nodes would only distort it.
    const bool has_shape = 2 * known >= std::ssize(component);
    std::vector<Spring> springs;
    for (const NodeId node : component) {
      if (located(node)) continue;
      for (const auto [other, hops] : Nearest(node, kNearNodes)) {
        if (hops == 0 || (has_shape && hops > 2)) continue;
        springs.push_back({node, other, hops, (has_shape && hops > 1 ? 0.1F : 1) / hops / hops});
      }
    }
    if (!has_shape && component.size() > kNearNodes) AddPivotSprings(component, springs);
    return springs;
  }

  // Stress minimisation by stochastic gradient descent: one spring at a time is moved towards its
  // length, at first all the way, and less in each round.
  void Relax(const Component& component) {
    std::vector<Spring> springs = Springs(component);
    if (springs.empty()) return;
    const auto anchor = std::ranges::find_if(component, [this](NodeId n) { return located(n); });
    const Point centre = anchor == component.end() ? Point() : points_[*anchor];
    for (const NodeId node : component) {
      if (located(node)) continue;
      points_[node] = {centre.x + hop_ * random_.Fraction(), centre.y + hop_ * random_.Fraction()};
    }
    random_.Shuffle(springs);
    const double first_step = 1 / std::ranges::min(springs, {}, &Spring::weight).weight;
    constexpr double kLastStep = 0.02;
    for (int round = 0; round < kRounds; ++round) {
      const double step = first_step * std::pow(kLastStep / first_step, round / (kRounds - 1.0));
      for (const Spring& spring : springs) {
        Point& point = points_[spring.node];
        const double dx = point.x - points_[spring.other].x;
        const double dy = point.y - points_[spring.other].y;
        const double length = std::sqrt(dx * dx + dy * dy);
        if (length == 0) continue;
        const double pull = std::min(step * spring.weight, 1.0) * (spring.hops * hop_ / length - 1);
        point = {point.x + pull * dx, point.y + pull * dy};
      }
    }
  }

  // Lines `components` up in rows below `anchored`, tallest first.
  void Shelve(const std::vector<Component>& components, const Box& anchored) {
    std::vector<std::pair<Box, const Component*>> boxes;
    double area = 0;
    for (const Component& component : components) {
      Box box;
      for (const NodeId node : component) box.Add(points_[node]);
      area += (box.width() + hop_) * (box.height() + hop_);
      boxes.emplace_back(box, &component);
    }
    std::ranges::sort(boxes, {}, [](const auto& entry) {
      return std::pair(-entry.first.height(), entry.second);
    });
    const double row_width = std::max(1.3 * std::sqrt(area), anchored.width());
    const Point start =
        anchored.empty() ? Point() : Point{anchored.low.x, anchored.high.y + 2 * hop_};
    Point corner = start;
    double row_end = start.y;
    for (const auto& [box, component] : boxes) {
      if (corner.x > start.x && corner.x + box.width() > start.x + row_width) {
        corner = {start.x, row_end + hop_};
      }
      for (const NodeId node : *component) {
        points_[node].x += corner.x - box.low.x;
        points_[node].y += corner.y - box.low.y;
      }
      corner.x += box.width() + hop_;
      row_end = std::max(row_end, corner.y + box.height());
    }
  }

  const Network& network_;
  const KeptPoints kept_;
  IndexedVector<NodeId, Point> points_;
  double hop_ = 1;                      // How long a link is drawn where coordinates do not say.
  IndexedVector<NodeId, int> seen_in_;  // The last search that reached each node.
  int searches_ = 0;
  Random random_{1};
};

}  // namespace

IndexedVector<NodeId, Point> LayOut(const Network& network) { return Layout(network, {}).Run(); }

IndexedVector<NodeId, Point> LayOutAgain(const Network& network, const Network& before,
                                         const IndexedVector<NodeId, Point>& points) {
  std::set<std::pair<std::string_view, std::string_view>> old_ends;
  for (const LinkSpec& link : before.spec().links) old_ends.emplace(link.a, link.b);
  const auto old_links = std::ranges::count_if(network.spec().links, [&](const LinkSpec& link) {
    return old_ends.contains({link.a, link.b});
  });
  if (2 * old_links < std::ssize(network.spec().links)) return LayOut(network);

  std::map<std::string_view, NodeId> old_nodes;
  for (const NodeId id : before.nodes()) old_nodes.emplace(before.node(id).name, id);
  KeptPoints kept;
  for (const NodeId id : network.nodes()) {
    const NodeSpec& node = network.node(id);
    const auto old = old_nodes.find(node.name);
    if (old == old_nodes.end()) continue;
    const NodeSpec& was = before.node(old->second);
    if (was.latitude == node.latitude && was.longitude == node.longitude) {
      kept.emplace(id, points[old->second]);
    }
  }
  return Layout(network, std::move(kept)).Run();
}

}  // namespace bandway
