#pragma once

#include "absl/status/statusor.h"
#include "core/readers/demands/amounts.h"
#include "core/readers/report.h"
#include "core/readers/syntax/tree.h"

namespace bandway {

// The volumes in a Net2Plan file. Its files of traffic alone have stand-ins for nodes, such as
// "Node 0", which count by their order if the network has as many and none of those names.
absl::StatusOr<Amounts> ReadNet2PlanDemands(Value root, const NodeFinder& nodes, Report& report);

}  // namespace bandway
