// One side of a RoundSearch: the best ways from one end of the request, with one segment more in
// each round. It can pause in the middle of a round, while the other side catches up.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include "core/base/branchless.h"
#include "core/search/fast/arrivals.h"
#include "core/search/fast/flood.h"
#include "core/search/fast/sides.h"

namespace bandway::fast {

template <size_t kWords, Side kSide>
class Front {
 public:
  explicit Front(const State& state) : arrivals_(state.network()), flood_(state) {}

  // The ends of `query` must be connected.
  void Reset(const State& state, const Query& query, const Arrivals& opposite, Meeting& meeting) {
    state_ = &state;
    query_ = &query;
    flood_.Reset(state, query, arrivals_.nodes());
    arrivals_.Reset(state, query, kSide == Side::kSource ? query.source : query.destination,
                    opposite, meeting);
    started_ = 0;
    done_ = 0;
    in_round_ = false;
    effort_ = 0;
  }

  const Arrivals& arrivals() const { return arrivals_; }
  // The segments of the rounds that are complete.
  Cost done() const { return done_; }
  // What no way that is yet to be found costs less than.
  Cost floor() const { return in_round_ ? flood_.floor() : done_ + kSegment; }
  bool is_exhausted() const { return !in_round_ && started_ == arrivals_.nodes().size(); }
  // The work that this round has taken so far, or a guess at what it takes to begin the next.
  size_t effort() const { return effort_; }

  // Goes on until the round ends, has taken `effort`, or can no longer better the meeting.
  void Advance(size_t effort, Cost opposite_done) {
    if (!in_round_) BeginRound();
    while (!flood_.is_dry()) {
      if (effort_ >= effort || arrivals_.meeting().cost < flood_.floor() + opposite_done) return;
      effort_ += flood_.Step(arrivals_);
    }
    in_round_ = false;
    done_ += kSegment;
    effort_ = 2 * (arrivals_.nodes().size() - started_);
  }

  // Appends the segments and arcs from `node` to this side's end, in that order.
  void Read(NodeId node, Tracer<kWords>& tracer, Route& route) const {
    for (Cost cost = arrivals_.cost(node); cost != 0; cost = arrivals_.cost(node)) {
      const auto fits = [&](const Ride& ride, NodeId far) {
        return flood_.start(far) + ride.hops * kRiddenHop == RoundDown(cost, kRiddenHop);
      };
      const std::optional<NodeId> start = flood_.Read(node, cost, tracer, route);
      node = start ? *start : *TraceRide<Opposite(kSide)>(*state_, *query_, node, fits, route);
    }
  }

 private:
  static Cost CostOf(const Ride& ride) { return ride.hops * kRiddenHop + ride.band; }

  // Starts a segment at each node that the last round reached first, and takes its rides.
  BANDWAY_INNER_LOOP void BeginRound() {
    const std::span<const NodeId> latest = arrivals_.nodes().subspan(started_);
    started_ += latest.size();
    for (const NodeId node : latest) {
      if (done_ != 0 && query_->FreeConverters(*state_, node) <= 0) continue;
      const Cost start = RoundDown(arrivals_.cost(node), kRiddenHop) + kSegment;
      flood_.SetStart(node, start);
      ForEachRideAt<kSide>(*state_, *query_, node, [&](const Ride& ride, NodeId far) {
        arrivals_.Add(far, start + CostOf(ride));
      });
    }
    for (const NodeId node : arrivals_.nodes().subspan(started_)) arrivals_.Meet(node);
    flood_.Begin(latest);
    in_round_ = true;
  }

  const State* state_ = nullptr;
  const Query* query_ = nullptr;
  Arrivals arrivals_;
  Flood<kWords, kSide> flood_;
  size_t started_ = 0;  // How many of the arrivals have had their turn to start a segment.
  Cost done_ = 0;
  bool in_round_ = false;
  size_t effort_ = 0;
};

}  // namespace bandway::fast
