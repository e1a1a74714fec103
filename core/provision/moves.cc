#include "core/provision/moves.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/check/terms.h"
#include "core/provision/fitting.h"
#include "core/provision/legs.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

absl::Status CheckEnds(const Network& network, const Lightpath& lightpath, const Route& route) {
  const NodeId source = lightpath.source(network);
  const NodeId destination = lightpath.destination(network);
  if (network.tail(route.arcs.front()) == source &&
      network.head(route.arcs.back()) == destination) {
    return absl::OkStatus();
  }
  return absl::FailedPreconditionError(absl::StrCat("its route must run from ",
                                                    Quote(network.node(source).name), " to ",
                                                    Quote(network.node(destination).name)));
}

// Judges the legs of `moved` by the checker, on a snapshot of all that their terms involve. The
// others there keep only the terms that involve those legs.
absl::Status CheckTermsOfLegs(const State& state, std::span<const Lightpath> moved, bool was_dark) {
  std::array<bool, 2> has_moved = {};
  for (const Lightpath& lightpath : moved) has_moved[lightpath.membership.is_backup ? 1 : 0] = true;
  const Shared<Violations> may_overlap({{ViolationKind::kNotDisjoint}});
  const Shared<Violations> unjudged(
      {{ViolationKind::kNotDisjoint}, {ViolationKind::kReach}, {ViolationKind::kNoise}});
  std::map<LightpathId, Lightpath> involved;
  const auto involve = [&](const Lightpath& other) -> Lightpath& {
    const Lightpath bare = {.id = other.id, .route = other.route, .violations = unjudged};
    return involved.emplace(other.id, bare).first->second;
  };
  for (const Lightpath* member : state.MembersOf(moved.front())) {
    Lightpath& judged = involve(*member);
    judged.membership = member->membership;
    judged.mode = member->mode;
    if (!has_moved[member->membership.is_backup ? 1 : 0]) continue;
    judged.constraints = member->constraints;
    judged.violations =
        was_dark && has_moved[0] != has_moved[1] ? may_overlap : Shared<Violations>();
    for (const Diversity& diversity : member->constraints->diverse_from) {
      if (const Lightpath* other = state.lightpaths().Find(diversity.from)) involve(*other);
    }
    for (const LightpathId id : state.ties().diverse_from(member->id)) {
      const Lightpath& other = *state.lightpaths().Find(id);
      Constraints bound = *involve(other).constraints;
      std::ranges::copy_if(
          other.constraints->diverse_from, std::back_inserter(bound.diverse_from),
          [&](const Diversity& diversity) { return diversity.from == member->id; });
      involve(other).constraints = SharedConstraints(std::move(bound));
    }
  }
  Snapshot snapshot = {.network = state.shared_network()};
  for (auto& [id, lightpath] : involved) snapshot.lightpaths.push_back(std::move(lightpath));
  return CheckTerms(snapshot, Listed::kAtLeast);
}

}  // namespace

absl::Status MakeMove(const Move& move, Transaction& transaction) {
  const State& state = transaction.state();
  std::vector<Lightpath> moved;
  std::vector<const Route*> routes;
  for (const auto& [id, route] : move) {
    const Lightpath& lightpath = *state.lightpaths().Find(id);
    if (lightpath.route.WithoutPaths() == route.WithoutPaths()) continue;
    moved.push_back(lightpath);
    routes.push_back(&route);
  }
  if (moved.empty()) return absl::OkStatus();
  const bool was_dark = StateOf(state.MembersOf(moved.front())) == CircuitState::kDown;

  Transaction attempt(&transaction);
  Handover handover(attempt);
  for (const Lightpath& lightpath : moved) handover.Vacate(lightpath);
  for (size_t i = 0; i < moved.size(); ++i) {
    const absl::Status ends = CheckEnds(state.network(), moved[i], *routes[i]);
    absl::StatusOr<Route> route = ends.ok() ? Fit(state, *routes[i]) : ends;
    if (!route.ok()) return WithContext(route.status(), "lightpath " + moved[i].id.ToString());
    handover.Light(moved[i], *std::move(route));
  }
  BANDWAY_RETURN_IF_ERROR(CheckTermsOfLegs(state, moved, was_dark));
  handover.Finish();
  attempt.Keep();
  return absl::OkStatus();
}

Route Mirrored(const Route& route) {
  Route mirrored = route.WithoutPaths();
  std::ranges::reverse(mirrored.segments);
  std::ranges::reverse(mirrored.arcs);
  for (ArcId& arc : mirrored.arcs) arc = Reverse(arc);
  return mirrored;
}

}  // namespace bandway
