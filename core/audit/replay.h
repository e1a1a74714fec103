// The present traffic, asked for again on top of itself: round after round, each with every circuit
// once, in a random order of its own.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/audit/crew.h"
#include "core/audit/subject.h"
#include "core/traffic/random.h"

namespace bandway::audit {

// One more circuit like this one: with its ends, directions, protection, constraints and mode.
Request RequestLike(const Subject& subject, CircuitIndex circuit);

struct Demand {
  std::vector<Request> requests;  // In the order of their circuits.
  // Those that would be blocked even with nothing lit, as when a link is down. They say nothing
  // about capacity.
  std::vector<CircuitIndex> left_out;
};

Demand DemandOf(const Subject& subject, const Crew& crew);

// One run. The same seed and run give the same order, whatever the state.
class Replay {
 public:
  // `requests` is not empty, and outlives this.
  Replay(State state, std::span<const Request> requests, uint64_t seed, size_t run,
         const Crew& crew);

  // Places the next request, unless it is blocked. The reason is known only with `explain`.
  std::optional<Blocked> AskNext(bool explain);

  const State& state() const { return sandbox_.state; }
  // The latest request, and what it lit.
  const Request& request() const { return request_; }
  const Change& change() const { return change_; }

 private:
  Sandbox sandbox_;
  const std::span<const Request> requests_;
  Random random_;
  std::vector<size_t> waiting_;  // Of this round.
  Request request_;
  Change change_;
};

}  // namespace bandway::audit
