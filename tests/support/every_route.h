// The lowest cost of a request under any cost model, by trying everything. It reads the rules off a
// snapshot and shares nothing with the searches. For networks of a few nodes only.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "core/search/cost_model.h"
#include "core/search/query.h"

namespace bandway::test {

using Arcs = std::vector<ArcId>;

class EveryRoute {
 public:
  // All three must outlive this, unchanged.
  EveryRoute(const State& state, const Query& query, const CostModel& model);

  // For one direction and no via nodes, over routes of any length. Nothing if none is legal.
  std::optional<Cost> Lowest();

  // For any query: the walks of up to `most_hops` that keep to its exclusions, via nodes, hops and
  // length. They may repeat nodes and links.
  std::vector<Arcs> Walks(int most_hops) const;
  // The cheapest legal way below `ceiling` to light all of `walks` at once, in the query's
  // directions.
  std::optional<Cost> Light(std::span<const Arcs> walks, Cost ceiling = kNoCeiling);

 private:
  // One way to make one segment.
  struct Option {
    Arcs arcs;
    int wavelength;
    const WavebandPath* grown;
    Cost cost;  // Without the conversion before it.
  };
  // The light of one direction along a walk, with the least that it can cost from each position on.
  struct Job {
    Arcs arcs;
    std::vector<Cost> floors;
  };

  const WavebandPath* Owner(ArcId arc, int band) const;
  bool IsFree(ArcId arc, int wavelength) const;
  bool Rides(std::span<const ArcId> arcs, const WavebandPath& path) const;
  // The segments along exactly `arcs`. Only the last of a lightpath may be dropped in mid-band.
  const std::vector<Option>& OptionsOn(const Arcs& arcs, bool is_last);
  // The segments that can light `walk` from `first` to `end`, each with its mirror if symmetric.
  std::vector<std::vector<const Option*>> Choices(const Arcs& walk, size_t first, size_t end);
  Cost CostOf(const std::vector<const Option*>& choice, size_t first) const;
  bool Clashes(const Option& option) const;
  bool HasConverters(NodeId node, int count) const;

  void ListSegments(NodeId start, Arcs& arcs);
  void TryFrom(NodeId node, Cost cost, int hops, Metres length);
  void TryAlong(size_t job, size_t first, int conversions, Cost cost);

  const State& state_;
  const Snapshot snapshot_;
  const Network& network_;
  const Query& query_;
  const CostModel& model_;
  const Cost conversion_;
  std::map<std::pair<ArcId, int>, const WavebandPath*> owners_;  // By arc and band.
  std::set<std::pair<ArcId, int>> lit_;                          // Arcs and wavelengths.
  std::vector<int> wavelengths_;                                 // Those available somewhere.
  IndexedVector<NodeId, int> conversions_;
  std::map<std::pair<Arcs, bool>, std::vector<Option>> options_;

  IndexedVector<NodeId, std::vector<const Option*>> segments_from_;
  IndexedVector<NodeId, Cost> floors_;  // Of the rest of a route. Only for pruning.
  IndexedVector<NodeId, char> visited_;
  std::vector<Job> jobs_;
  IndexedVector<LinkId, int> crossings_;  // By the walks of the jobs.
  std::vector<const Option*> taken_;
  Cost best_ = kNoCeiling;
};

}  // namespace bandway::test
