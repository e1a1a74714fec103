// The solver's calls on one circuit: Reroute and UpdateCircuit.
#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/provision/homecoming.h"
#include "core/provision/mover.h"
#include "proto/circuit_mapping.h"
#include "proto/lightpath_mapping.h"
#include "proto/maintenance_mapping.h"
#include "server/engine/replies.h"
#include "server/engine/solver.h"

namespace bandway {
namespace {

// The leg or the circuit that `request` names.
absl::StatusOr<Members> FindNamed(const Solver& solver, const v1::RerouteRequest& request) {
  if (!request.circuit_id().empty()) return solver.FindCircuit(request.circuit_id());
  BANDWAY_ASSIGN_OR_RETURN(const Lightpath* named, solver.FindLightpath(request.lightpath_id()));
  Members leg;
  for (const Lightpath* member : solver.state().MembersOf(*named)) {
    if (member->membership.is_backup == named->membership.is_backup) leg.push_back(member);
  }
  return leg;
}

// Tells of the first that had to move and could not, or else that none had to.
void SayWhyUnmoved(const Network& network, std::span<const Unmoved> unmoved, bool any_moved,
                   v1::RerouteResponse& reply) {
  const auto stuck = std::ranges::find_if(unmoved, [](auto& it) { return it.blocked.has_value(); });
  if (stuck == unmoved.end()) {
    if (!any_moved) reply.set_message("no route that can be lit beside its present one is better");
  } else if (any_moved) {
    reply.set_message(
        absl::StrCat("lightpath ", stuck->id.ToString(), " stays: ", stuck->blocked->message));
  } else {
    ToProto(network, *stuck->blocked, *reply.mutable_blocked());
    reply.set_message(stuck->blocked->message);
  }
}

std::vector<Move> PlanWayHome(std::span<const LightpathId> ids, Search& search,
                              Transaction& transaction, v1::RerouteResponse& reply) {
  Transaction trial(&transaction);
  const WayHome way = GoHome(ids, search, trial);
  std::vector<Move> moves;
  for (const std::vector<Move>& part : way.parts)
    moves.insert(moves.end(), part.begin(), part.end());
  if (!way.stays_away.empty()) {
    reply.set_message(way.stays_away.front().why);
    reply.mutable_blocked()->set_reason(v1::BLOCK_REASON_CONSTRAINTS);
    reply.mutable_blocked()->set_message(reply.message());
  } else if (moves.empty()) {
    reply.set_message("it is at home");
  }
  return moves;
}

}  // namespace

absl::Status Solver::Reroute(const v1::RerouteRequest& request, Transaction& transaction,
                             Outcome& outcome, v1::RerouteResponse& reply) {
  BANDWAY_ASSIGN_OR_RETURN(const Members named, FindNamed(*this, request));
  if (request.unless_pinned() && named.front()->pinned) {
    return absl::FailedPreconditionError(
        absl::StrCat("circuit ", CircuitIdOf(*named.front()), " is pinned"));
  }
  if (!request.routes().empty()) {
    BANDWAY_ASSIGN_OR_RETURN(const Move move, ToMove(state_, named, request));
    BANDWAY_RETURN_IF_ERROR(MakeMove(move, transaction));
    if (transaction.change().empty()) reply.set_message("it has that route already");
    return absl::OkStatus();
  }
  std::vector<LightpathId> ids;
  for (const Lightpath* member : named) ids.push_back(member->id);
  Search& search = provisioner_.search();
  if (!request.home()) {
    const std::vector<Unmoved> unmoved = MoveLightpaths(ids, search, policy_, transaction);
    SayWhyUnmoved(state_.network(), unmoved, unmoved.size() < ids.size(), reply);
    return absl::OkStatus();
  }
  for (const Move& move : PlanWayHome(ids, search, transaction, reply)) {
    if (!transaction.change().empty()) BeginAnotherRevision(transaction, outcome);
    BANDWAY_RETURN_IF_ERROR(MakeMove(move, transaction));
  }
  return absl::OkStatus();
}

WriteResult Solver::Write(const v1::RerouteRequest& request, Call& call) {
  v1::RerouteResponse reply;
  const auto solve = [&](Transaction& transaction, Outcome& outcome) {
    return Reroute(request, transaction, outcome, reply);
  };
  const auto render = [&](Outcome& outcome) {
    outcome.reply = Render(earlier_revisions_, outcome, reply);
  };
  return Run(v1::CAUSE_REROUTE, request, call, {solve, render});
}

WriteResult Solver::Write(const v1::UpdateCircuitRequest& request, Call& call) {
  v1::UpdateCircuitResponse reply;
  LightpathId first;  // No update releases it.
  const auto solve = [&](Transaction& transaction, Outcome&) {
    BANDWAY_ASSIGN_OR_RETURN(const Members members, FindCircuit(request.circuit_id()));
    first = members.front()->id;
    BANDWAY_ASSIGN_OR_RETURN(const CircuitUpdate update, FromProto(state_.network(), request));
    BANDWAY_ASSIGN_OR_RETURN(
        const std::optional<Blocked> blocked,
        UpdateCircuit(first, update, provisioner_.search(), policy_, transaction));
    if (!blocked) return absl::OkStatus();
    transaction.Rollback();
    ToProto(state_.network(), *blocked, *reply.mutable_blocked());
    return absl::OkStatus();
  };
  const auto render = [&](Outcome& outcome) {
    ToProto(state_.network(), state_.MembersOf(*state_.lightpaths().Find(first)),
            *reply.mutable_circuit());
    outcome.reply = Render(outcome, reply);
  };
  return Run(v1::CAUSE_UPDATE_CIRCUIT, request, call, {solve, render});
}

}  // namespace bandway
