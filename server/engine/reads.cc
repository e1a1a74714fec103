#include "server/engine/reads.h"

#include "core/base/status.h"
#include "core/base/version.h"
#include "proto/lightpath_mapping.h"
#include "proto/network_mapping.h"
#include "proto/terms_mapping.h"

namespace bandway {

absl::Status Read(const Solver& solver, const v1::GetLightpathRequest& request,
                  v1::GetLightpathResponse& reply) {
  const State& state = solver.state();
  BANDWAY_ASSIGN_OR_RETURN(const Lightpath* lightpath,
                           solver.FindLightpath(request.lightpath_id()));
  ToProto(state.network(), *lightpath, *reply.mutable_lightpath());
  for (const Segment& segment : lightpath->route.segments) {
    ToProto(state.network(), *state.waveband_paths().Find(segment.path),
            *reply.add_waveband_paths());
  }
  reply.set_epoch(solver.epoch());
  reply.set_revision(solver.revision());
  return absl::OkStatus();
}

absl::Status Read(const Solver& solver, const v1::GetStatusRequest& /*request*/,
                  v1::GetStatusResponse& reply) {
  ToProto(solver.state().network().spec(), *reply.mutable_network());
  reply.set_version(Version());
  reply.set_epoch(solver.epoch());
  reply.set_revision(solver.revision());
  ToProto(solver.state().totals(), *reply.mutable_totals());
  reply.set_policy(ToProto(solver.policy()));
  reply.set_request_id_limit(static_cast<int>(solver.request_id_limit()));
  return absl::OkStatus();
}

}  // namespace bandway
