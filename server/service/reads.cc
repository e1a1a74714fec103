// The reads that are small enough to answer on the solver thread.
#include <algorithm>
#include <set>
#include <utility>

#include "core/base/version.h"
#include "proto/circuit_mapping.h"
#include "proto/lightpath_mapping.h"
#include "proto/network_mapping.h"
#include "proto/terms_mapping.h"
#include "server/service/handlers.h"

namespace bandway {
namespace {

template <typename Reply>
Answer WithRevision(Reply reply, const Solver& solver) {
  reply.set_epoch(solver.epoch());
  reply.set_revision(solver.revision());
  return [reply = std::move(reply)] { return reply.SerializeAsString(); };
}

}  // namespace

Answer AnswerRead(const v1::GetLightpathRequest& request, Turn& turn) {
  const State& state = turn.solver.state();
  BANDWAY_ASSIGN_OR_RETURN(const Lightpath* lightpath,
                           turn.solver.FindLightpath(request.lightpath_id()));
  v1::GetLightpathResponse reply;
  ToProto(state.network(), *lightpath, *reply.mutable_lightpath());
  for (const Segment& segment : lightpath->route.segments) {
    ToProto(state.network(), *state.waveband_paths().Find(segment.path),
            *reply.add_waveband_paths());
  }
  return WithRevision(std::move(reply), turn.solver);
}

Answer AnswerRead(const v1::GetCircuitRequest& request, Turn& turn) {
  const State& state = turn.solver.state();
  BANDWAY_ASSIGN_OR_RETURN(const Members members, turn.solver.FindCircuit(request.circuit_id()));
  v1::GetCircuitResponse reply;
  ToProto(state.network(), members, *reply.mutable_circuit());
  std::set<WavebandPathId> listed;
  for (const Lightpath* member : members) {
    ToProto(state.network(), *member, *reply.add_lightpaths());
    for (const Segment& segment : member->route.segments) {
      if (!listed.insert(segment.path).second) continue;
      ToProto(state.network(), *state.waveband_paths().Find(segment.path),
              *reply.add_waveband_paths());
    }
  }
  return WithRevision(std::move(reply), turn.solver);
}

Answer AnswerRead(const v1::GetStatusRequest& /*request*/, Turn& turn) {
  const Solver& solver = turn.solver;
  v1::GetStatusResponse reply;
  reply.set_version(Version());
  ToProto(solver.state().network().spec(), *reply.mutable_network());
  ToProto(solver.state().totals(), *reply.mutable_totals());
  reply.set_policy(ToProto(solver.policy()));
  reply.set_storage(turn.options.storage);
  reply.set_queue_depth(turn.queue_depth);
  reply.set_queue_limit(turn.queue_limit);
  reply.set_request_id_limit(static_cast<int>(solver.request_id_limit()));
  reply.set_caller(turn.call.caller);
  *reply.mutable_requests() = solver.requests();
  const std::vector<Members> troubled = TroubledCircuits(solver.state());
  const auto count = [&](CircuitState state) {
    return static_cast<int>(std::ranges::count_if(
        troubled, [&](const Members& members) { return StateOf(members) == state; }));
  };
  reply.set_circuits_down(count(CircuitState::kDown));
  reply.set_circuits_unprotected(count(CircuitState::kUnprotected));
  return WithRevision(std::move(reply), solver);
}

}  // namespace bandway
