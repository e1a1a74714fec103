// A leg is a lightpath and, if that is lit, its other direction. They move together.
#pragma once

#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/provision/restrictions.h"
#include "core/state/transaction.h"

namespace bandway {

// Copies of the records, forward before reverse.
using Leg = absl::InlinedVector<Lightpath, 2>;

Leg LegOf(const State& state, const Lightpath& lightpath);
// The legs of the lit lightpaths `ids`, each once, by Outranks() and then working before backup.
std::vector<Leg> LegsOf(const State& state, std::span<const LightpathId> ids);

// Releases the lit lightpaths `ids`, in order, and corrects the violations and homes of those that
// stay.
void ReleaseAndReview(std::span<const LightpathId> ids, Transaction& transaction);

// The search for another route for `leg`, which may be lit or released. It keeps to the leg's
// constraints, directions and mode, and stays apart from the lit lightpaths that it must.
class LegQuery {
 public:
  enum class OtherLeg { kAvoided, kIgnored };

  LegQuery(const State& state, const Leg& leg, OtherLeg other_leg = OtherLeg::kAvoided);

  // It holds for as long as this does.
  Query query() const;

 private:
  Restrictions restrictions_;
  Directions directions_;
  ModeId mode_;
  bool avoids_other_leg_ = false;
  bool avoids_more_ = false;
};

// Moves that make one revision. The old route of a leg that carries light stays lit until Finish(),
// so no new route can take what it holds, and a controller can light all the new ones first.
class Handover {
 public:
  explicit Handover(Transaction& transaction) : transaction_(transaction) {}

  // Whether `lightpath` is an old route that waits for Finish().
  static bool IsOldRoute(const Lightpath& lightpath);

  // Frees the id of a lit lightpath. If it is down, that frees all that it holds too.
  void Vacate(const Lightpath& lightpath);
  // Lights a vacated lightpath on `route`, which is ready for State::Place().
  void Light(Lightpath lightpath, Route route);
  void Light(const Leg& leg, Way way);
  // Takes down the old routes, forgets the homes of those that are back, and lists violations.
  void Finish();

 private:
  Transaction& transaction_;
  uint64_t old_routes_ = 0;
  std::vector<LightpathId> lit_;
};

}  // namespace bandway
