// The reads that are small enough to answer on the solver thread.
#pragma once

#include "absl/status/status.h"
#include "bandway/v1/service.pb.h"
#include "server/engine/solver.h"

namespace bandway {

absl::Status Read(const Solver& solver, const v1::GetLightpathRequest& request,
                  v1::GetLightpathResponse& reply);

// Fills in what the solver knows, and leaves the fields about the queue and the caller alone.
absl::Status Read(const Solver& solver, const v1::GetStatusRequest& request,
                  v1::GetStatusResponse& reply);

}  // namespace bandway
