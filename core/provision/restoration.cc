#include "core/provision/restoration.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "core/provision/enclosures.h"
#include "core/provision/provisioner.h"

namespace bandway {
namespace {

using OtherLeg = LegQuery::OtherLeg;

// After a move, the legs that had no route are tried again at once, so that none after them takes
// what it freed. That could take quadratic time, so it goes on only while there is effort in hand;
// without, they wait for the next round. The unit is a retry that an enclosure settles.
constexpr int64_t kEffortOfAttempt = 64;
constexpr int64_t kEffortAtFirst = 32 * kEffortOfAttempt;
constexpr int64_t kEffortForTurn = kEffortOfAttempt / 2;

// For each node, a number that it shares with those that links which are up lead to.
IndexedVector<NodeId, int> IslandsOf(const State& state) {
  const Network& network = state.network();
  IndexedVector<NodeId, int> islands(network.node_count());
  int count = 0;
  for (const NodeId start : network.nodes()) {
    if (islands[start] != 0) continue;
    islands[start] = ++count;
    for (std::vector<NodeId> open = {start}; !open.empty();) {
      const NodeId node = open.back();
      open.pop_back();
      for (const Hop& hop : network.hops_from(node)) {
        if (islands[hop.head] != 0 || state.state_of(LinkOf(hop.arc)) != LinkState::kUp) continue;
        islands[hop.head] = count;
        open.push_back(hop.head);
      }
    }
  }
  return islands;
}

class Restorer {
 public:
  Restorer(std::vector<Leg> legs, Search& search, Policy policy, Transaction& transaction)
      : search_(search),
        policy_(policy),
        transaction_(transaction),
        state_(transaction.state()),
        enclosures_(state_) {
    for (Leg& leg : legs) {
      if (circuits_.empty() ||
          CircuitNumberOf(circuits_.back().legs[0].records[0]) != CircuitNumberOf(leg[0])) {
        circuits_.push_back({.is_dark = StateOf(state_.MembersOf(leg[0])) == CircuitState::kDown});
      }
      circuits_.back().legs.push_back({std::move(leg)});
    }
    for (Circuit& circuit : circuits_) {
      if (circuit.is_dark) turns_.push_back({&circuit, /*is_first=*/true});
    }
    first_turns_ = turns_.size();
    for (Circuit& circuit : circuits_) {
      if (!circuit.is_dark || circuit.legs.size() == 2) turns_.push_back({&circuit, false});
    }
  }

  Stayed Run() {
    if (turns_.size() > 1) MoveTogether(AllLegs());
    if (first_turns_ < turns_.size()) Settle(std::span(turns_).first(first_turns_));
    Settle(turns_);
    return ExplainTheRest();
  }

 private:
  struct DeadLeg {
    Leg records;
    bool is_restored = false;
    SearchResult result = SearchResult::kNone;  // Of its latest search alone.
  };
  struct Circuit {
    absl::InlinedVector<DeadLeg, 2> legs;
    bool is_dark = false;
  };
  struct Turn {
    bool IsDue() const {
      return is_first
                 ? circuit->is_dark
                 : !circuit->is_dark && !std::ranges::all_of(circuit->legs, &DeadLeg::is_restored);
    }

    Circuit* circuit = nullptr;
    bool is_first = false;
    int tried_after = -1;  // How many moves had been made when it was last tried.
  };
  // A leg of a circuit.
  using Seat = std::pair<Circuit*, DeadLeg*>;

  // Each search has the budget that a Reroute has, so a Reroute finds nothing where it did not.
  SearchResult FindAndLight(const Leg& leg, OtherLeg other_leg, Handover& handover) {
    const LegQuery leg_query(state_, leg, other_leg);
    Query query = leg_query.query();
    int64_t budget = kDefaultBudget;
    query.budget = &budget;
    Way way;
    const SearchResult result = search_.Find(state_, query, policy_, way);
    if (result == SearchResult::kFound) handover.Light(leg, std::move(way));
    return result;
  }

  // Releases all of `seats`, and lights them again in order. Changes nothing unless all fit.
  bool MoveTogether(std::span<const Seat> seats, OtherLeg other_leg = OtherLeg::kAvoided) {
    absl::InlinedVector<const Leg*, 4> legs;
    for (const auto& [circuit, leg] : seats) legs.push_back(&leg->records);
    if (enclosures_.Stop(legs)) return false;
    const std::vector<size_t> opened = enclosures_.OpenedBy(legs);
    ++attempts_;
    Transaction attempt(&transaction_);
    Handover handover(attempt);
    for (const Leg* leg : legs) {
      for (const Lightpath& lightpath : *leg) handover.Vacate(lightpath);
    }
    for (const auto& [circuit, leg] : seats) {
      const SearchResult result = FindAndLight(leg->records, other_leg, handover);
      if (result == SearchResult::kFound) continue;
      if (seats.size() == 1) leg->result = result;
      // Until one is lit, the state has no less room than it will have after the rollback.
      if (leg == seats.front().second) enclosures_.Learn(leg->records);
      return false;
    }
    handover.Finish();
    attempt.Keep();
    enclosures_.Forget(opened);
    for (const auto& [circuit, leg] : seats) {
      leg->is_restored = true;
      circuit->is_dark = false;
    }
    ++moves_;
    return true;
  }

  // Those that still wait for one of `turns`, in their order.
  static std::vector<Seat> SeatsOf(std::span<const Turn> turns) {
    std::vector<Seat> seats;
    for (const Turn& turn : turns) {
      auto& legs = turn.circuit->legs;
      const bool has_two = turn.circuit->is_dark && legs.size() == 2;
      if (!turn.IsDue() && (turn.is_first || !has_two)) continue;
      DeadLeg& leg = legs[0].is_restored || (has_two && !turn.is_first) ? legs[1] : legs[0];
      seats.emplace_back(turn.circuit, &leg);
    }
    return seats;
  }

  // Without those that are cut off, which would only make the attempt fail.
  std::vector<Seat> AllLegs() const {
    const IndexedVector<NodeId, int> islands = IslandsOf(state_);
    std::vector<Seat> seats = SeatsOf(turns_);
    std::erase_if(seats, [&](const Seat& seat) {
      const Lightpath& lightpath = seat.second->records[0];
      return islands[lightpath.source(state_.network())] !=
             islands[lightpath.destination(state_.network())];
    });
    return seats;
  }

  bool Take(const Turn& turn) {
    Circuit& circuit = *turn.circuit;
    for (const OtherLeg other_leg : {OtherLeg::kAvoided, OtherLeg::kIgnored}) {
      for (DeadLeg& leg : circuit.legs) {
        const Seat seat = {&circuit, &leg};
        if (!leg.is_restored && MoveTogether({&seat, 1}, other_leg)) return true;
      }
      if (!MayOverlap(circuit)) break;
    }
    return false;
  }

  static bool MayOverlap(const Circuit& circuit) {
    return circuit.is_dark && circuit.legs[0].records[0].membership.protection != Protection::kNone;
  }

  // Gives each of `turns` that is due a try, unless nothing has moved since its last.
  void GoRound(std::span<Turn> turns) {
    bool has_waiting = false;  // Before this one.
    for (size_t next = 0; next < turns.size();) {
      Turn& turn = turns[next++];
      if (!turn.IsDue()) continue;
      const bool is_retry = turn.tried_after >= 0;
      const int attempts = attempts_;
      const bool moved = std::exchange(turn.tried_after, moves_) != moves_ && Take(turn);
      effort_in_hand_ += is_retry ? -1 - kEffortOfAttempt * (attempts_ - attempts) : kEffortForTurn;
      has_waiting = has_waiting || !moved;
      if (moved && has_waiting && effort_in_hand_ > 0) {
        has_waiting = false;
        next = 0;
      }
    }
  }

  // Tries each waiting leg together with those that ride one of its waveband paths.
  void MoveBandMates(std::span<const Turn> turns) {
    const std::vector<Seat> seats = SeatsOf(turns);
    const auto for_each_path = [&](size_t seat, auto visit) {
      for (const Lightpath& lightpath : seats[seat].second->records) {
        for (const Segment& segment : lightpath.route.segments) visit(segment.path);
      }
    };
    using Mates = absl::InlinedVector<size_t, 8>;
    absl::flat_hash_map<WavebandPathId, Mates> riders;
    for (size_t seat = 0; seat < seats.size(); ++seat) {
      for_each_path(seat, [&](WavebandPathId path) { riders[path].push_back(seat); });
    }
    absl::flat_hash_set<Mates> tried;
    std::vector<Seat> together;
    for (size_t seat = 0; seat < seats.size(); ++seat) {
      Mates mates;
      for_each_path(seat, [&](WavebandPathId path) {
        std::ranges::copy_if(riders[path], std::back_inserter(mates),
                             [&](size_t mate) { return !seats[mate].second->is_restored; });
      });
      std::ranges::sort(mates);
      mates.erase(std::ranges::unique(mates).begin(), mates.end());
      if (mates.size() < 2 || !tried.insert(mates).second) continue;
      together.clear();
      for (const size_t mate : mates) together.push_back(seats[mate]);
      MoveTogether(together);
    }
  }

  void Settle(std::span<Turn> turns) {
    for (int moves = -1; std::exchange(moves, moves_) != moves_;) {
      GoRound(turns);
      if (moves == moves_) MoveBandMates(turns);
    }
  }

  Stayed ExplainTheRest() {
    Stayed stayed;
    Budget budget;
    for (const Circuit& circuit : circuits_) {
      for (const DeadLeg& leg : circuit.legs) {
        if (leg.is_restored) continue;
        Transaction trial(&transaction_);
        for (const Lightpath& lightpath : leg.records) trial.Release(lightpath.id);
        const LegQuery leg_query(state_, leg.records,
                                 MayOverlap(circuit) ? OtherLeg::kIgnored : OtherLeg::kAvoided);
        Query query = leg_query.query();
        query.budget = budget.ForNextLightpath();
        const Blocked blocked = search_.Explain(state_, query, policy_, leg.result);
        for (const Lightpath& lightpath : leg.records) stayed[lightpath.id] = blocked;
      }
    }
    return stayed;
  }

  Search& search_;
  const Policy policy_;
  Transaction& transaction_;
  const State& state_;
  Enclosures enclosures_;
  std::vector<Circuit> circuits_;
  std::vector<Turn> turns_;
  size_t first_turns_ = 0;
  int moves_ = 0;
  int attempts_ = 0;
  int64_t effort_in_hand_ = kEffortAtFirst;
};

}  // namespace

Stayed RestoreLegs(std::vector<Leg> legs, Search& search, Policy policy, Transaction& transaction) {
  return Restorer(std::move(legs), search, policy, transaction).Run();
}

}  // namespace bandway
