// The new waveband paths of one side of a RoundSearch: all unused colours spread together from the
// starts of a round, as bit masks.
//
// It moves in steps of one new link, and each start enters at its own count. Within a step the
// waves go in order of cost, so the first wave to bring a colour to a node is the cheapest.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/base/branchless.h"
#include "core/search/fast/arrivals.h"
#include "core/search/fast/tracer.h"

namespace bandway::fast {

template <size_t kWords, Side kSide>
class Flood {
 public:
  explicit Flood(const State& state)
      : nodes_(state.network().node_count()), starts_(nodes_.size() + 1) {
    const size_t room = std::min(4 * nodes_.size() * state.spectrum().colours(), kMaxReserved);
    waves_.reserve(room);
    links_.reserve(room);
  }

  // `reached` must have every node that the flood has touched.
  void Reset(const State& state, const Query& query, std::span<const NodeId> reached) {
    state_ = &state;
    query_ = &query;
    for (const NodeId node : reached) nodes_[node] = {};
    link_count_ = 1;
  }

  // What the segments from `node` cost before their first hop. kNoCost if none set out from there.
  Cost start(NodeId node) const { return nodes_[node].start; }
  void SetStart(NodeId node, Cost cost) { nodes_[node].start = cost; }

  // Begins a round from those of `candidates` that have a start.
  BANDWAY_INNER_LOOP void Begin(std::span<const NodeId> candidates) {
    size_t count = 0;
    for (const NodeId node : candidates) {
      starts_[count] = {start(node), node};
      count += LeadsOn(node) ? 1 : 0;
    }
    Sort(std::span(starts_).first(count));
    starts_[count].cost = kNoCost;
    next_start_ = 0;
    wave_count_ = 0;
  }

  bool is_dry() const { return wave_count_ == 0 && starts_[next_start_].cost == kNoCost; }
  // What no arrival that is yet to come costs less than. The flood must not be dry.
  Cost floor() const {
    return std::min(wave_count_ > 0 ? waves_[0].cost : kNoCost, starts_[next_start_].cost) +
           kNewLink;
  }

  // Takes the cheapest waves one link further. Returns how many they were.
  size_t Step(Arrivals& arrivals) {
    AddStartsBelow(RoundDown(floor(), kNewLink));
    const size_t waves = wave_count_;
    const size_t first_link = link_count_;
    if (query_->excluded == nullptr) {
      Spread([](ArcId) { return false; });
    } else {
      Spread([this](ArcId arc) { return query_->Excludes(arc); });
    }
    Gather(first_link, arrivals);
    return waves;
  }

  // If a new waveband path reached `node` for `cost`, appends the shortest that is as good to
  // `route`, from `node` back to its start, and returns that.
  std::optional<NodeId> Read(NodeId node, Cost cost, Tracer<kWords>& tracer, Route& route) const {
    const Cost level = RoundDown(cost, kRiddenHop);
    const auto held = [&](NodeId at, int back) {
      Mask colours;
      for (uint32_t i = nodes_[at].latest_link; i != kNoLink; i = links_[i].earlier) {
        if (links_[i].cost + back * kNewLink == level) colours.Add(links_[i].colours);
      }
      return colours;
    };
    const auto starts = [&](NodeId at, int back) { return start(at) + back * kNewLink == level; };
    const Mask colours = held(node, 0);
    if (colours.Empty() || CostOf({colours, level}) != cost) return std::nullopt;
    return tracer.template Trace<kSide>(*state_, *query_, node, colours, starts, held, route);
  }

 private:
  using Mask = BitMask<kWords>;
  static constexpr uint32_t kNoLink = 0;
  static constexpr size_t kMaxReserved = 1 << 14;

  struct Node {
    Mask settled;
    Cost start = kNoCost;
    Cost wave_cost = 0;  // Of the latest wave here, which is waves_[wave] during its step.
    uint32_t wave = 0;
    uint32_t latest_link = kNoLink;
  };

  struct Start {
    Cost cost;
    NodeId node;
  };

  // Colours that are at a node for the same cost, and have yet to go on.
  struct Wave {
    Mask colours;
    Cost cost;
    NodeId node;
  };

  // Colours that first came to a node by one hop.
  struct Link {
    Mask colours;
    Cost cost;
    Hop hop;
    uint32_t earlier;  // Into the same node.
  };

  // The unused colours of `hop` that have not yet been at its far end.
  Mask Fresh(const Hop& hop) const {
    return Unused<kWords>(state_->spectrum(), Along<kSide>(hop)).Without(nodes_[hop.head].settled);
  }
  Cost CostOf(const Link& link) const {
    return link.cost + state_->spectrum().band_of(link.colours.Lowest());
  }

  // Most starts are surrounded by others that are no dearer, and need not be sorted.
  bool LeadsOn(NodeId node) const {
    bool leads_on = false;
    ForEachHopPadded(state_->network().hops_from(node), [&](const Hop& hop) {
      leads_on |= Both(start(node) + kNewLink < start(hop.head), !Fresh(hop).Empty());
    });
    return leads_on;
  }

  static void Sort(std::span<Start> starts) {
    constexpr size_t kFew = 64;
    if (starts.size() < 2) return;
    if (starts.size() > kFew) {
      std::ranges::sort(starts, {}, [](const Start& one) { return std::pair(one.cost, one.node); });
      return;
    }
    // Counting the cheaper ones takes no branch. A start has no band, so its place breaks ties.
    std::array<Cost, kFew> keys;       // NOLINT(*-member-init)
    std::array<uint32_t, kFew> nodes;  // NOLINT(*-member-init)
    for (size_t i = 0; i < starts.size(); ++i) {
      keys[i] = starts[i].cost + i;
      nodes[i] = starts[i].node.value();
    }
    for (size_t i = 0; i < starts.size(); ++i) {
      size_t rank = 0;
      for (size_t j = 0; j < starts.size(); ++j) rank += keys[j] < keys[i] ? 1 : 0;
      starts[rank] = {keys[i] - i, NodeId(nodes[i])};
    }
  }

  template <typename T>
  static void MakeRoom(std::vector<T>& items, size_t count) {
    if (items.size() <= count) items.resize(2 * count + 1);
  }

  // Merges them into the waves, from the back.
  void AddStartsBelow(Cost limit) {
    const size_t first = next_start_;
    while (starts_[next_start_].cost < limit) ++next_start_;
    if (next_start_ == first) return;
    size_t wave = wave_count_;
    size_t place = wave_count_ += next_start_ - first;
    MakeRoom(waves_, place);
    for (size_t i = next_start_; i-- > first;) {
      while (wave > 0 && waves_[wave - 1].cost > starts_[i].cost) waves_[--place] = waves_[--wave];
      waves_[--place] = {Mask::All(), starts_[i].cost, starts_[i].node};
    }
  }

  // Turns the waves into links. None goes into a node from which all colours start for no more.
  template <typename Predicate>
  BANDWAY_INNER_LOOP void Spread(Predicate is_excluded) {
    size_t count = link_count_;
    for (const Wave& wave : std::span(waves_).first(wave_count_)) {
      const std::span<const Hop> hops = state_->network().hops_from(wave.node);
      MakeRoom(links_, count + hops.size());
      const Mask colours = wave.colours;
      const Cost cost = wave.cost + kNewLink;
      ForEachHopPadded(hops, [&](const Hop hop) {
        if (is_excluded(Along<kSide>(hop))) return;
        const Mask fresh = colours.Within(Fresh(hop));
        nodes_[hop.head].settled.Add(fresh);
        links_[count].colours = fresh;
        links_[count].cost = cost;
        links_[count].hop = hop;
        count += Both(!fresh.Empty(), cost < start(hop.head)) ? 1 : 0;
      });
    }
    link_count_ = count;
  }

  // Turns the links from `first_link` on into the next waves, one for each node and cost.
  BANDWAY_INNER_LOOP void Gather(size_t first_link, Arrivals& arrivals) {
    const size_t end = link_count_;
    MakeRoom(waves_, end - first_link);
    uint32_t count = 0;
    for (size_t i = first_link; i < end; ++i) {
      Link& link = links_[i];
      const NodeId id = link.hop.head;
      const Cost cost = link.cost;
      Node& node = nodes_[id];
      link.earlier = std::exchange(node.latest_link, i);
      const bool is_new = std::exchange(node.wave_cost, cost) != cost;
      waves_[count] = {{}, cost, id};
      node.wave = Select(is_new, count, node.wave);
      waves_[node.wave].colours.Add(link.colours);
      count += is_new ? 1 : 0;
      arrivals.Add(id, CostOf(link));
      arrivals.Meet(id);
    }
    wave_count_ = count;
  }

  const State* state_ = nullptr;
  const Query* query_ = nullptr;
  IndexedVector<NodeId, Node> nodes_;
  std::vector<Start> starts_;  // In order of cost, and ended by kNoCost.
  size_t next_start_ = 0;
  std::vector<Wave> waves_;  // In order of cost.
  size_t wave_count_ = 0;
  std::vector<Link> links_;  // Of all rounds, for reading off the route.
  size_t link_count_ = 1;
};

}  // namespace bandway::fast
