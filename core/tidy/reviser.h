// Improves a timeline by trial and error: takes a party of legs off their last routes, routes them
// anew, and keeps the result if it is good enough.
//
// A leg either gets one more move, or has its last move replanned, which costs none. If nobody has
// taken what it held, it may also stay where it was.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/planning/dice.h"
#include "core/tidy/parties.h"
#include "core/tidy/router.h"
#include "core/tidy/timeline.h"

namespace bandway::tidy {

// A trial is kept if the objective, with a toll for each move, rises by at most the slack.
struct Criterion {
  int toll = 0;
  int slack = 0;
  int optical_percent = 100;  // How much of the optical ports counts.
};

class Reviser {
 public:
  // The most moves that a timeline has times for.
  static constexpr int kMostMoves = 2048;

  // Starts with no move planned. All must outlive this, and `state` must not change meanwhile.
  Reviser(const State& state, const Travellers& travellers, const Prices& objective,
          const std::vector<Prices>& guesses, planning::Dice& dice);

  void Try(const Criterion& criterion);

  const Timeline& timeline() const { return timeline_; }
  int64_t steps() const { return timeline_.steps() + router_.steps(); }

 private:
  // A leg of the party, and how to put it back.
  struct Lifted {
    LegId leg;
    size_t stays;  // That it has left.
    Time until;    // Of the last of those.
    std::optional<Stay> dropped;
    int floor;  // What it will hardly cost less than.
  };

  // Takes `leg` out of the end state. Unless it is to `replan` a move, it leaves after all others.
  void Lift(LegId leg, bool replan);
  // Gives a lifted leg a place in the end state. Returns false if there is none.
  bool Settle(LegId leg, Router::Wish wish, int toll);
  void Undo();

  const std::vector<Prices>& guesses_;
  planning::Dice& dice_;
  Timeline timeline_;
  Router router_;
  Parties parties_;
  std::vector<Lifted> lifted_;
  Time latest_ = 0;  // No move is later.
  int until_reshuffle_ = 0;
};

}  // namespace bandway::tidy
