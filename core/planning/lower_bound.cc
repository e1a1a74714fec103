#include "core/planning/lower_bound.h"

#include <algorithm>
#include <array>
#include <functional>
#include <limits>
#include <map>
#include <queue>
#include <utility>
#include <vector>

#include "core/planning/tours.h"

namespace bandway::planning {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();
constexpr double kConversion = 2;
// Of the cost of passing a node, the shares that are tried as the waveband path's.
constexpr std::array kPathShares = {0.0, 1.0, 0.6};
constexpr int kStepsPerArc = 6;  // Of a shortest-path tree.
constexpr int kMostRounds = 500;
constexpr size_t kMostSourcesInTours = 96;
// Keeps rounding from lifting the bound above an optimal plan.
constexpr double kShave = 1 - 1e-10;

using Tolls = IndexedVector<ArcId, double>;

// The cheapest ways from all nodes to one.
class Tree {
 public:
  explicit Tree(const Network& network) : network_(network), onward_(network.node_count()) {}

  void Grow(NodeId root, double fare, const Tolls& tolls) {
    prices_.assign(network_.node_count(), kNever);
    order_.clear();
    queue_.emplace(prices_[root] = 0, root);
    while (!queue_.empty()) {
      const auto [price, node] = queue_.top();
      queue_.pop();
      if (price > prices_[node]) continue;
      order_.push_back(node);
      for (const Hop& back : network_.hops_from(node)) {
        const double further = price + fare + tolls[Reverse(back.arc)];
        if (further >= prices_[back.head]) continue;
        onward_[back.head] = Reverse(back.arc);
        queue_.emplace(prices_[back.head] = further, back.head);
      }
    }
  }

  double price(NodeId node) const { return prices_[node]; }

  // Sends what `waiting` holds for each node to the root, and adds it to `loads` on the way.
  void Carry(IndexedVector<NodeId, int>& waiting, IndexedVector<ArcId, int>& loads) const {
    for (size_t i = order_.size() - 1; i > 0; --i) {
      const int carried = std::exchange(waiting[order_[i]], 0);
      loads[onward_[order_[i]]] += carried;
      waiting[network_.head(onward_[order_[i]])] += carried;
    }
    waiting[order_.front()] = 0;
  }

 private:
  using Entry = std::pair<double, NodeId>;

  const Network& network_;
  IndexedVector<NodeId, double> prices_;
  IndexedVector<NodeId, ArcId> onward_;
  std::vector<NodeId> order_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
};

// The lightpaths of the requests, and the lit ones as if they could move, that end at one node.
struct Destination {
  struct Rider {
    NodeId source;
    double unplaced_price;
  };

  std::vector<Rider> riders;
  TourProblem tours;
};

class Relaxation {
 public:
  Relaxation(const Problem& problem, int64_t steps, const std::atomic<bool>* interrupted)
      : problem_(problem),
        network_(*problem.lit.network),
        interrupted_(interrupted),
        steps_per_tree_(kStepsPerArc * (network_.arc_count() + network_.node_count())),
        steps_per_part_(steps / (2 * std::ssize(kPathShares) + 1)),
        tree_(network_) {
    for (const auto& [pair, terms] : problem.requests) {
      for (int member = 0; member < terms->kind.lightpaths(); ++member) {
        const bool is_reverse = terms->kind.is_duplex() && member % 2 == 1;
        AddRider(is_reverse ? NodePair{pair.destination, pair.source} : pair);
      }
    }
    for (const Lightpath& lit : problem.lit.lightpaths) {
      if (lit.source(network_) == lit.destination(network_)) continue;
      destinations_[lit.destination(network_)].riders.push_back({lit.source(network_), kNever});
    }
    // Leaving requests out lowers the bound, and keeps it valid.
    const auto affordable = static_cast<size_t>(2 * steps_per_part_ / steps_per_tree_);
    while (destinations_.size() > affordable) destinations_.erase(std::prev(destinations_.end()));
    MeasureHops();
  }

  double Bound() {
    Totals lit;
    for (const Lightpath& lightpath : problem_.lit.lightpaths) lit.Add(lightpath, 1);
    for (const WavebandPath& path : problem_.lit.waveband_paths) lit.Add(path, 1);
    double best = problem_.PortCost(lit);
    for (const double share : kPathShares) {
      // Under mid_band_drop, a path need not go to its lightpaths' destinations.
      if (destinations_.empty() || (share > 0 && network_.mid_band_drop())) break;
      hop_price_ = share * 2 * problem_.port_cost_ratio;
      fare_ =
          std::min((1 - share) * 2 * problem_.port_cost_ratio / network_.band_size(), kConversion);
      best = std::max(best, BoundWith(FindTolls()));
    }
    return kShave * (best + cut_off_);
  }

 private:
  bool interrupted() const { return interrupted_ != nullptr && *interrupted_; }

  void AddRider(NodePair pair) {
    if (network_.Connected(pair.source, pair.destination)) {
      destinations_[pair.destination].riders.push_back({pair.source, problem_.unplaced_price});
    } else {
      cut_off_ += problem_.unplaced_price;
    }
  }

  void MeasureHops() {
    const Tolls none(network_.arc_count());
    // For each source, the rows of tour problems that want its distances.
    std::map<NodeId, std::vector<std::pair<Destination*, size_t>>> rows;
    for (auto& [node, destination] : destinations_) {
      tree_.Grow(node, 1, none);
      const size_t size = destination.riders.size();
      for (size_t i = 0; i < size; ++i) {
        const NodeId source = destination.riders[i].source;
        destination.tours.hops_home.push_back(static_cast<int>(tree_.price(source)));
        if (size <= kMostSourcesInTours) rows[source].emplace_back(&destination, i);
      }
      if (size <= kMostSourcesInTours) steps_per_round_ += size * size * network_.band_size();
    }
    if (std::ssize(rows) * steps_per_tree_ + steps_per_round_ > 2 * steps_per_part_) return;
    for (const auto& [source, wanting] : rows) {
      tree_.Grow(source, 1, none);
      for (const auto& [destination, row] : wanting) {
        const size_t size = destination->riders.size();
        destination->tours.hops_between.resize(size * size);
        for (size_t i = 0; i < size; ++i) {
          destination->tours.hops_between[row * size + i] =
              static_cast<int>(tree_.price(destination->riders[i].source));
        }
      }
    }
  }

  int Rounds(int64_t steps_each) const {
    return static_cast<int>(std::min<int64_t>(steps_per_part_ / (steps_each + 1), kMostRounds));
  }

  double Refund(const Tolls& tolls) const {
    double refund = 0;
    for (const ArcId arc : network_.arcs()) refund += tolls[arc] * network_.available_count(arc);
    return refund;
  }

  // What the bound would be if every tour were half full, and the `loads` that go with that.
  double Estimate(const Tolls& tolls, IndexedVector<ArcId, int>& loads) {
    IndexedVector<NodeId, int> waiting(network_.node_count());
    loads.assign(network_.arc_count(), 0);
    double total = -Refund(tolls);
    for (const auto& [node, destination] : destinations_) {
      tree_.Grow(node, fare_, tolls);
      for (size_t i = 0; i < destination.riders.size(); ++i) {
        const auto [source, unplaced_price] = destination.riders[i];
        const double prize =
            2 * hop_price_ * (destination.tours.hops_home[i] - 1) / (network_.band_size() + 1);
        const double price = tree_.price(source) - fare_ + std::min(prize, kConversion - fare_);
        total += std::min(price, unplaced_price);
        if (price < unplaced_price) ++waiting[source];
      }
      tree_.Carry(waiting, loads);
    }
    return total;
  }

  Tolls FindTolls() {
    Tolls tolls(network_.arc_count());
    Tolls best_tolls = tolls;
    double best = -kNever;
    IndexedVector<ArcId, int> loads;
    const int rounds = Rounds(std::ssize(destinations_) * steps_per_tree_);
    for (int round = 0; round < rounds && !interrupted(); ++round) {
      if (const double estimate = Estimate(tolls, loads); estimate > best) {
        best = estimate;
        best_tolls = tolls;
      }
      const double left = 1 - 1.0 * round / rounds;
      const double step = 0.25 * problem_.unplaced_price * left * left * left;
      for (const ArcId arc : network_.arcs()) {
        const double excess = 1.0 * (loads[arc] - network_.available_count(arc));
        tolls[arc] =
            std::max(0.0, tolls[arc] + step * std::min(excess / network_.wavelengths(), 1.0));
      }
    }
    return best_tolls;
  }

  double BoundWith(const Tolls& tolls) {
    double bound = -Refund(tolls);
    for (auto& [node, destination] : destinations_) {
      tree_.Grow(node, fare_, tolls);
      TourProblem& tours = destination.tours;
      tours.band_size = network_.band_size();
      tours.hop_price = hop_price_;
      tours.way_out.clear();
      for (const auto& [source, unplaced_price] : destination.riders) {
        const double travel = std::min(tree_.price(source) - fare_, unplaced_price);
        bound += travel;
        tours.way_out.push_back(std::min(kConversion - fare_, unplaced_price - travel));
      }
      bound += BoundTours(tours, hop_price_ == 0 || interrupted() ? 0 : Rounds(steps_per_round_));
    }
    return bound;
  }

  const Problem& problem_;
  const Network& network_;
  const std::atomic<bool>* interrupted_;
  const int64_t steps_per_tree_;
  const int64_t steps_per_part_;  // The hops, and for each share its tolls and its tours.
  int64_t steps_per_round_ = 0;   // Of the tours of all destinations.
  Tree tree_;
  std::map<NodeId, Destination> destinations_;
  double cut_off_ = 0;  // The price of the requests that no links serve.
  double hop_price_ = 0;
  double fare_ = 0;
};

}  // namespace

double LowerBound(const Problem& problem, int64_t steps, const std::atomic<bool>* interrupted) {
  return Relaxation(problem, steps, interrupted).Bound();
}

}  // namespace bandway::planning
