// The checks of a request that need no state. They run before it takes a place in the queue, and
// the solver relies on them. Each failure is INVALID_ARGUMENT and names the field.
#pragma once

#include "absl/status/status.h"
#include "bandway/v1/service.pb.h"

namespace bandway {

absl::Status CheckShape(const v1::ComputeLightpathRequest& request);
absl::Status CheckShape(const v1::ReleaseRequest& request);
absl::Status CheckShape(const v1::BatchOperation& operation);
// Not its operations, since one that is malformed fails alone.
absl::Status CheckShape(const v1::BatchRequest& request);
absl::Status CheckShape(const v1::GetLightpathRequest& request);
absl::Status CheckShape(const v1::SnapshotRequest& request);
absl::Status CheckShape(const v1::GetStatusRequest& request);
absl::Status CheckShape(const v1::WatchRequest& request);
absl::Status CheckShape(const v1::SetLinkStateRequest& request);
absl::Status CheckShape(const v1::RerouteRequest& request);
absl::Status CheckShape(const v1::UpdateNetworkRequest& request);
absl::Status CheckShape(const v1::AdoptLightpathsRequest& request);
absl::Status CheckShape(const v1::GetCircuitRequest& request);
absl::Status CheckShape(const v1::UpdateCircuitRequest& request);
absl::Status CheckShape(const v1::PlanMovesRequest& request);

// How many places in the queue a request takes: one for each lightpath that it asks for or names.
int WeightOf(const v1::ComputeLightpathRequest& request);
int WeightOf(const v1::ReleaseRequest& request);
int WeightOf(const v1::BatchRequest& request);
// Any other takes one, and one more for each KiB, so that the queue bounds memory too.
int WeightOf(const google::protobuf::Message& request);

}  // namespace bandway
