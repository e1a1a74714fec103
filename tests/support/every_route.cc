#include "tests/support/every_route.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

namespace bandway::test {
namespace {

constexpr int64_t kBeyondAnyPrice = int64_t{1} << 50;

class EveryRoute {
 public:
  EveryRoute(const State& state, const Query& query, const Tariff& tariff)
      : state_(state),
        snapshot_(state.ToSnapshot()),
        network_(state.network()),
        query_(query),
        tariff_(tariff),
        options_(network_.node_count()),
        floors_(network_.node_count(), kBeyondAnyPrice),
        visited_(network_.node_count()) {
    for (const WavebandPath& path : snapshot_.waveband_paths) {
      for (const ArcId arc : path.arcs) owners_[{arc, path.band}] = &path;
    }
    for (const Lightpath& lightpath : snapshot_.lightpaths) {
      lightpath.route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
        for (const ArcId arc : arcs) lit_.emplace(arc, segment.wavelength);
      });
    }
  }

  std::optional<int64_t> Lowest() {
    std::vector<int> wavelengths(network_.wavelengths());
    std::iota(wavelengths.begin(), wavelengths.end(), 0);
    for (const NodeId node : network_.nodes()) {
      if (node == query_.source || state_.has_free_converter(node)) Walk(node, {}, wavelengths);
    }
    floors_[query_.destination] = 0;
    for (size_t pass = 0; pass < network_.node_count(); ++pass) {
      for (const NodeId node : network_.nodes()) {
        for (const Option& option : options_[node]) {
          floors_[node] = std::min(floors_[node], option.price + floors_[option.end]);
        }
      }
    }
    Try(query_.source, 0, 0, 0);
    return best_ < kBeyondAnyPrice ? std::optional(best_) : std::nullopt;
  }

 private:
  // One way to make one segment, with the conversion before it.
  struct Option {
    NodeId end;
    int band;
    std::vector<ArcId> arcs;
    int64_t price;
  };

  const WavebandPath* Owner(ArcId arc, int band) const {
    const auto found = owners_.find({arc, band});
    return found == owners_.end() ? nullptr : found->second;
  }

  // Lists each way on from `arcs`, along which `wavelengths` are free, that repeats no node.
  void Walk(NodeId node, std::vector<ArcId> arcs, const std::vector<int>& wavelengths) {
    visited_[node] = 1;
    arcs.emplace_back();
    for (const Hop& hop : network_.hops_from(node)) {
      arcs.back() = hop.arc;
      if (visited_[hop.head] || query_.Excludes(hop.arc)) continue;
      if (snapshot_.link_states.contains(LinkOf(hop.arc))) continue;
      if (network_.reach() && network_.Length(arcs) > network_.reach()) continue;
      const std::vector<int>& lacking = network_.link(LinkOf(hop.arc)).unavailable_wavelengths;
      std::vector<int> left;
      for (const int w : wavelengths) {
        if (std::ranges::binary_search(lacking, w) || lit_.contains({hop.arc, w})) continue;
        if (left.empty() || network_.band_of(left.back()) != network_.band_of(w)) Add(arcs, w);
        left.push_back(w);
      }
      Walk(hop.head, arcs, left);
    }
    visited_[node] = 0;
  }

  // Whether `arcs` are new links, if any, and then a stretch of `path` that a segment may ride.
  bool Rides(std::span<const ArcId> arcs, const WavebandPath& path) const {
    const auto joins = std::ranges::find_if(arcs, [&](ArcId arc) { return Owner(arc, path.band); });
    const auto on_path = [&](ArcId arc) { return Owner(arc, path.band) == &path; };
    const auto leaves_its_node = [&](ArcId fresh) {
      return std::ranges::any_of(
          path.arcs, [&](ArcId arc) { return network_.head(arc) == network_.tail(fresh); });
    };
    const bool drops = network_.mid_band_drop() && network_.head(arcs.back()) == query_.destination;
    return std::all_of(joins, arcs.end(), on_path) && (drops || arcs.back() == path.arcs.back()) &&
           (joins == arcs.begin() || *joins == path.arcs.front()) &&
           std::none_of(arcs.begin(), joins, leaves_its_node);
  }

  void Add(const std::vector<ArcId>& arcs, int wavelength) {
    const int band = network_.band_of(wavelength);
    const WavebandPath* path = Owner(arcs.back(), band);
    const auto is_unused = [&](ArcId arc) { return Owner(arc, band) == nullptr; };
    if (path != nullptr ? !Rides(arcs, *path) : !std::ranges::all_of(arcs, is_unused)) return;
    const Segment segment = {path != nullptr ? path->id : WavebandPathId(), wavelength,
                             static_cast<int>(arcs.size())};
    const NodeId start = network_.tail(arcs.front());
    options_[start].push_back({network_.head(arcs.back()), band, arcs,
                               tariff_.PriceOf(state_, {arcs, {segment}}) +
                                   (start == query_.source ? 0 : tariff_.conversion)});
  }

  bool Clashes(const Option& option) const {
    return std::ranges::any_of(taken_, [&](const Option* other) {
      return other->band == option.band &&
             std::ranges::find_first_of(option.arcs, other->arcs) != option.arcs.end();
    });
  }

  void Try(NodeId node, int64_t price, int hops, Metres length) {
    const Limits& limits = query_.limits;
    if (hops > limits.hops.value_or(hops) || length > limits.length.value_or(length) ||
        std::ssize(taken_) - 1 > limits.conversions.value_or(kMaxNodes) ||
        price + floors_[node] >= best_) {
      return;
    }
    if (node == query_.destination) {
      best_ = price;
      return;
    }
    visited_[node] = 1;  // A route that converts twice at one node has a loop to spare.
    for (const Option& option : options_[node]) {
      if (visited_[option.end] || Clashes(option)) continue;
      taken_.push_back(&option);
      Try(option.end, price + option.price, hops + static_cast<int>(option.arcs.size()),
          length + network_.Length(option.arcs).value_or(0));
      taken_.pop_back();
    }
    visited_[node] = 0;
  }

  const State& state_;
  const Snapshot snapshot_;
  const Network& network_;
  const Query& query_;
  const Tariff& tariff_;
  std::map<std::pair<ArcId, int>, const WavebandPath*> owners_;  // By arc and band.
  std::set<std::pair<ArcId, int>> lit_;                          // Arcs and wavelengths.
  IndexedVector<NodeId, std::vector<Option>> options_;
  IndexedVector<NodeId, int64_t> floors_;  // Of the rest of a route. Only for pruning.
  IndexedVector<NodeId, char> visited_;
  std::vector<const Option*> taken_;
  int64_t best_ = kBeyondAnyPrice;
};

}  // namespace

std::optional<int64_t> LowestPrice(const State& state, const Query& query, const Tariff& tariff) {
  return EveryRoute(state, query, tariff).Lowest();
}

}  // namespace bandway::test
