#include "core/search/round_search.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <tuple>
#include <vector>

#include "core/base/status.h"
#include "core/search/colour_mask.h"
#include "core/search/last_segments.h"
#include "core/search/moves.h"

namespace bandway {
namespace {

// What a round minimises: new links in the high half, and hops on existing paths in the low half.
using Cost = uint64_t;
constexpr Cost kNewLink = Cost{1} << 32;
constexpr Cost kNoCost = std::numeric_limits<Cost>::max();

constexpr uint32_t kNoWave = std::numeric_limits<uint32_t>::max();
// Room is made for every wave that can arise, unless that is more than this.
constexpr size_t kMaxReservedWaves = 1 << 18;

template <size_t kWords>
class RoundSearchOfWidth final : public RoundSearch {
 public:
  explicit RoundSearchOfWidth(const State& state)
      : nodes_(state.network().node_count()),
        rides_(nodes_.size()),
        last_segments_(state.network()) {
    reached_.reserve(nodes_.size());
    starts_.reserve(nodes_.size());
    waves_.reserve(std::min(nodes_.size() * state.spectrum().colours(), kMaxReservedWaves));
  }

  bool Find(const State& state, const Query& query, Route& route) override {
    Reset(state, query);
    Arrive(query.source, 0);
    starts_.push_back({0, query.source});
    while (!starts_.empty()) {
      const size_t reached_before = reached_.size();
      RunRound();
      if (nodes_[query.destination].cost != kNoCost) {
        ReadRoute(route);
        return true;
      }
      ChooseStarts(std::span(reached_).subspan(reached_before));
    }
    return false;
  }

 private:
  using Mask = ColourMask<kWords>;

  struct Node {
    Mask settled;
    Cost cost = kNoCost;  // Of the best arrival, in the first round that had any.
    uint32_t latest_wave = kNoWave;
    uint16_t round = 0;
    bool by_ride = false;   // rides_ has an arrival at this cost.
    bool is_start = false;  // Segments have set out from here, at this cost.
  };

  // Colours that reach a node together on new links. The waves of a round are made in order of
  // cost, so waves_ is the breadth-first queue as well as the record that the route is read from.
  struct Wave {
    Mask colours;
    Cost cost;
    NodeId node;
    uint32_t earlier_wave;  // At the same node.
    uint16_t round;
  };

  struct Start {
    bool operator<(const Start& other) const {
      return std::tie(cost, node) < std::tie(other.cost, other.node);
    }
    Cost cost;
    NodeId node;
  };

  void Reset(const State& state, const Query& query) {
    state_ = &state;
    query_ = &query;
    for (const NodeId node : reached_) nodes_[node] = {};
    reached_.clear();
    starts_.clear();
    waves_.clear();
    round_ = 0;
  }

  void ChooseStarts(std::span<const NodeId> newly_reached) {
    starts_.clear();
    for (const NodeId node : newly_reached) {
      if (CanConvert(*state_, *query_, node)) starts_.push_back({nodes_[node].cost, node});
    }
    if (round_ == 1 && !starts_.empty()) last_segments_.Find(*state_, *query_);
    const auto falls_short = [&](const Start& start) {
      return !last_segments_.StartAt(start.node);
    };
    if (!std::ranges::all_of(starts_, falls_short)) std::erase_if(starts_, falls_short);
    std::sort(starts_.begin(), starts_.end());
  }

  // Dijkstra's algorithm without a heap: the starts and the waves are each in order of cost.
  void RunRound() {
    ++round_;
    const Cost& best = nodes_[query_->destination].cost;
    auto start = starts_.begin();
    for (size_t wave = waves_.size();;) {
      const Cost start_cost = start != starts_.end() ? start->cost : kNoCost;
      const Cost wave_cost = wave < waves_.size() ? waves_[wave].cost : kNoCost;
      if (std::min(start_cost, wave_cost) >= best) return;
      if (start_cost <= wave_cost) {
        SetOut(*start++);
      } else {
        if (wave_cost + kNewLink <= best)
          Spread(waves_[wave].node, waves_[wave].colours, wave_cost);
        ++wave;
      }
    }
  }

  void SetOut(const Start& start) {
    nodes_[start.node].is_start = true;
    nodes_[start.node].settled = Mask::All();
    ForEachRide(*state_, *query_, start.node, [&](const Ride& ride) {
      const Cost cost = start.cost + ride.hops;
      Node& end = nodes_[ride.end];
      if (!Arrive(ride.end, cost) || (end.by_ride && rides_[ride.end].band <= ride.band)) return;
      end.by_ride = true;
      rides_[ride.end] = ride;
    });
    Spread(start.node, Mask::All(), start.cost);
  }

  // Carries `colours`, which are at `node` for `cost`, one new link further.
  void Spread(NodeId node, const Mask colours, Cost cost) {
    cost += kNewLink;
    const Word* unused = state_->spectrum().unused_colours().data();
    for (const Hop& hop : state_->network().hops_from(node)) {
      Node& head = nodes_[hop.head];
      const Mask fresh = colours.Within(unused + hop.arc.value() * kWords).Without(head.settled);
      if (fresh.Empty() || query_->Excludes(hop.arc)) continue;
      head.settled.Add(fresh);
      if (head.latest_wave != kNoWave && waves_[head.latest_wave].round == round_ &&
          waves_[head.latest_wave].cost == cost) {
        waves_[head.latest_wave].colours.Add(fresh);
        continue;
      }
      waves_.push_back({fresh, cost, hop.head, head.latest_wave, round_});
      head.latest_wave = waves_.size() - 1;
      Arrive(hop.head, cost);
    }
  }

  // Notes an arrival at `id` in this round. Returns whether none was better.
  bool Arrive(NodeId id, Cost cost) {
    Node& node = nodes_[id];
    if (node.cost == kNoCost) {
      reached_.push_back(id);
      node.round = round_;
    } else if (node.round != round_ || node.cost < cost) {
      return false;
    }
    if (cost < node.cost) node.by_ride = false;
    node.cost = cost;
    return true;
  }

  void ReadRoute(Route& route) const {
    BackwardWriter writer(*state_, route);
    for (NodeId id = query_->destination; id != query_->source;) {
      const Node& node = nodes_[id];
      const Wave* wave = WaveAt(node, node.round, node.cost);
      if (wave != nullptr &&
          (!node.by_ride || state_->spectrum().band_of(wave->colours.Lowest()) < rides_[id].band)) {
        id = ReadNewSegment(*wave, writer);
      } else {
        writer.AddRide(rides_[id]);
        id = state_->network().tail(rides_[id].first_arc);
      }
    }
    writer.Finish();
  }

  // The wave that reached `node` in `round` for `cost`, or null.
  const Wave* WaveAt(const Node& node, uint16_t round, Cost cost) const {
    for (uint32_t wave = node.latest_wave; wave != kNoWave; wave = waves_[wave].earlier_wave) {
      if (waves_[wave].round == round && waves_[wave].cost == cost) return &waves_[wave];
    }
    return nullptr;
  }

  static bool StartsAt(const Node& node, uint16_t round, Cost cost) {
    return node.is_start && node.round + 1 == round && node.cost == cost;
  }

  // Follows the lowest colour of `wave` back to where it set out, and returns that node.
  NodeId ReadNewSegment(const Wave& wave, BackwardWriter& writer) const {
    const int colour = wave.colours.Lowest();
    writer.AddNewSegment(colour);
    NodeId node = wave.node;
    for (Cost cost = wave.cost - kNewLink;; cost -= kNewLink) {
      const Hop back = StepBack(node, colour, wave.round, cost);
      writer.AddNewLink(Reverse(back.arc));
      node = back.head;
      if (StartsAt(nodes_[node], wave.round, cost)) return node;
    }
  }

  // A neighbour where `colour` was in `round` for `cost`, and from which it could cross to `node`.
  Hop StepBack(NodeId node, int colour, uint16_t round, Cost cost) const {
    for (const Hop& back : state_->network().hops_from(node)) {
      const ArcId arc = Reverse(back.arc);
      if (!state_->spectrum().unused_colours().Test(arc, colour) || query_->Excludes(arc)) continue;
      if (StartsAt(nodes_[back.head], round, cost)) return back;
      const Wave* wave = WaveAt(nodes_[back.head], round, cost);
      if (wave != nullptr && wave->colours.Has(colour)) return back;
    }
    FailInvariant("every wave comes from somewhere", __FILE__, __LINE__);
  }

  const State* state_ = nullptr;
  const Query* query_ = nullptr;
  uint16_t round_ = 0;
  IndexedVector<NodeId, Node> nodes_;
  IndexedVector<NodeId, Ride> rides_;
  LastSegments<kWords> last_segments_;
  std::vector<NodeId> reached_;  // In order of rounds. Only these nodes need a reset.
  std::vector<Start> starts_;
  std::vector<Wave> waves_;
};

}  // namespace

std::unique_ptr<RoundSearch> RoundSearch::Create(const State& state) {
  return MakeForWidth<RoundSearch, RoundSearchOfWidth>(
      state.spectrum().unused_colours().words_per_row(), state);
}

}  // namespace bandway
