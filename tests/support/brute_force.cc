#include "tests/support/brute_force.h"

#include <algorithm>
#include <vector>

namespace bandway::test {
namespace {

constexpr int kFar = 1'000'000;

// One way to make one segment.
struct Option {
  NodeId end;
  int wavelength;
  bool is_new;
  std::vector<ArcId> arcs;
};

Score operator+(const Score& a, const Score& b) {
  return {a.conversions + b.conversions, a.new_links + b.new_links, a.hops + b.hops};
}

class BruteForce {
 public:
  BruteForce(const Snapshot& snapshot, const Query& query)
      : network_(*snapshot.network),
        query_(query),
        free_(network_.arc_count(), std::vector<char>(network_.wavelengths(), 1)),
        band_taken_(network_.arc_count(), std::vector<char>(network_.bands())),
        conversions_(network_.node_count()),
        options_(network_.node_count()),
        visited_(network_.node_count()) {
    ReadOccupancy(snapshot);
    for (const WavebandPath& path : snapshot.waveband_paths) ListRides(path);
    for (const NodeId start : network_.nodes()) {
      for (int wavelength = 0; wavelength < network_.wavelengths(); ++wavelength) {
        std::vector<ArcId> arcs;
        ListNewPaths(start, start, wavelength, arcs);
      }
    }
  }

  std::optional<Score> Best() {
    FindBounds();
    Try(query_.source, {.conversions = -1}, 0);
    return best_.conversions < kFar / 2 ? std::optional(best_) : std::nullopt;
  }

  std::pair<Metres, int> BestSegment(const Score& score) const {
    std::pair<Metres, int> lowest = {ToMetres(kFar), kFar};
    for (const Option& option : options_[query_.source]) {
      const bool fits = !query_.limits.length || Length(option.arcs) <= *query_.limits.length;
      if (option.end == query_.destination && fits && Step(option) == score + Score{1}) {
        lowest = std::min(lowest, {Length(option.arcs), option.wavelength});
      }
    }
    return lowest;
  }

 private:
  void ReadOccupancy(const Snapshot& snapshot) {
    for (const ArcId arc : network_.arcs()) {
      for (const int w : network_.link(LinkOf(arc)).unavailable_wavelengths) free_[arc][w] = 0;
      if (query_.Excludes(arc) || snapshot.link_states.contains(LinkOf(arc))) {
        std::ranges::fill(free_[arc], 0);
      }
    }
    for (const WavebandPath& path : snapshot.waveband_paths) {
      for (const ArcId arc : path.arcs) band_taken_[arc][path.band] = 1;
    }
    for (const Lightpath& lightpath : snapshot.lightpaths) {
      lightpath.route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
        for (const ArcId arc : arcs) free_[arc][segment.wavelength] = 0;
        if (&segment != &lightpath.route.segments.front()) ++conversions_[network_.tail(arcs[0])];
      });
    }
  }

  Metres Length(const std::vector<ArcId>& arcs) const { return network_.Length(arcs).value_or(0); }

  void AddOption(int wavelength, bool is_new, const std::vector<ArcId>& arcs) {
    if (network_.reach() && !query_.ignore_reach && Length(arcs) > *network_.reach()) return;
    std::vector<Option>& options = options_[network_.tail(arcs.front())];
    const bool has_lower_twin = std::ranges::any_of(options, [&](const Option& other) {
      return network_.band_of(other.wavelength) == network_.band_of(wavelength) &&
             other.arcs == arcs;
    });
    if (!has_lower_twin) options.push_back({network_.head(arcs.back()), wavelength, is_new, arcs});
  }

  void ListRides(const WavebandPath& path) {
    const int first = path.band * network_.band_size();
    for (int wavelength = first; wavelength < first + network_.band_size(); ++wavelength) {
      for (size_t join = 0; join < path.arcs.size(); ++join) {
        std::vector<ArcId> arcs;
        for (size_t i = join; i < path.arcs.size() && free_[path.arcs[i]][wavelength]; ++i) {
          arcs.push_back(path.arcs[i]);
          const bool drops =
              network_.mid_band_drop() && network_.head(arcs.back()) == query_.destination;
          if (drops || i + 1 == path.arcs.size()) AddOption(wavelength, false, arcs);
        }
      }
    }
  }

  void ListNewPaths(NodeId start, NodeId node, int wavelength, std::vector<ArcId>& arcs) {
    visited_[node] = 1;
    for (const Hop& hop : network_.hops_from(node)) {
      if (visited_[hop.head] || !free_[hop.arc][wavelength]) continue;
      if (band_taken_[hop.arc][network_.band_of(wavelength)]) continue;
      arcs.push_back(hop.arc);
      AddOption(wavelength, true, arcs);
      ListNewPaths(start, hop.head, wavelength, arcs);
      arcs.pop_back();
    }
    visited_[node] = 0;
  }

  Score Step(const Option& option) const {
    const int hops = static_cast<int>(option.arcs.size());
    int held_alone = 0;
    for (const ArcId arc : option.arcs) {
      held_alone += std::ranges::count(query_.held_alone,
                                       BandOnArc{arc, network_.band_of(option.wavelength)});
    }
    return {1, option.is_new ? hops : held_alone, hops};
  }

  bool CanStartAt(NodeId node) const {
    const std::optional<int> converters = network_.node(node).converters;
    return node == query_.source || query_.ignore_converters || !converters ||
           conversions_[node] < *converters;
  }

  // What the rest of a route costs at the least, ignoring clashes and limits. Only for pruning.
  void FindBounds() {
    bounds_.assign(network_.node_count(), {kFar});
    bounds_[query_.destination] = {};
    for (size_t pass = 0; pass < network_.node_count(); ++pass) {
      for (const NodeId node : network_.nodes()) {
        if (!CanStartAt(node)) continue;
        for (const Option& option : options_[node]) {
          bounds_[node] = std::min(bounds_[node], Step(option) + bounds_[option.end]);
        }
      }
    }
  }

  void Try(NodeId node, const Score& score, Metres length) {
    const Limits& limits = query_.limits;
    if (score.hops > limits.hops.value_or(kFar) || length > limits.length.value_or(length) ||
        score.conversions > limits.conversions.value_or(kFar) || score + bounds_[node] >= best_) {
      return;
    }
    if (node == query_.destination) {
      best_ = score;
      return;
    }
    visited_[node] = 1;  // A route that converts twice at one node has a loop to spare.
    for (const Option& option : options_[node]) {
      const int band = network_.band_of(option.wavelength);
      const auto is_taken = [&](ArcId arc) { return band_taken_[arc][band] != 0; };
      if (visited_[option.end] || (option.is_new && std::ranges::any_of(option.arcs, is_taken))) {
        continue;
      }
      for (const ArcId arc : option.arcs) ++band_taken_[arc][band];
      Try(option.end, score + Step(option), length + Length(option.arcs));
      for (const ArcId arc : option.arcs) --band_taken_[arc][band];
    }
    visited_[node] = 0;
  }

  const Network& network_;
  const Query& query_;
  IndexedVector<ArcId, std::vector<char>> free_;
  IndexedVector<ArcId, std::vector<char>> band_taken_;
  IndexedVector<NodeId, int> conversions_;
  IndexedVector<NodeId, std::vector<Option>> options_;
  IndexedVector<NodeId, char> visited_;
  IndexedVector<NodeId, Score> bounds_;
  Score best_ = {kFar / 2};
};

}  // namespace

std::optional<Score> BestScore(const Snapshot& snapshot, const Query& query) {
  return BruteForce(snapshot, query).Best();
}

std::pair<Metres, int> BestSegment(const Snapshot& snapshot, const Query& query,
                                   const Score& score) {
  return BruteForce(snapshot, query).BestSegment(score);
}

}  // namespace bandway::test
