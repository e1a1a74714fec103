#include "server/engine/reads.h"

#include "core/base/status.h"
#include "core/base/version.h"
#include "proto/lightpath_mapping.h"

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
  const NetworkSpec& spec = solver.state().network().spec();
  v1::NetworkSummary& summary = *reply.mutable_network();
  summary.set_name(spec.name);
  summary.set_nodes(static_cast<int>(spec.nodes.size()));
  summary.set_links(static_cast<int>(spec.links.size()));
  summary.set_wavelengths(spec.wavelengths);
  summary.set_band_size(spec.band_size);
  summary.set_mid_band_drop(spec.mid_band_drop);
  if (spec.reach_km) summary.set_reach_km(*spec.reach_km);
  reply.set_version(Version());
  reply.set_epoch(solver.epoch());
  reply.set_revision(solver.revision());
  ToProto(solver.state().totals(), *reply.mutable_totals());
  reply.set_policy(v1::POLICY_WRWA);
  reply.set_request_id_limit(static_cast<int>(solver.request_id_limit()));
  return absl::OkStatus();
}

}  // namespace bandway
