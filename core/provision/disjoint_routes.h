#pragma once

#include <array>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/network/network.h"

namespace bandway {

// The two routes over `usable` arcs with the fewest hops in all that share no link or, with
// `node_disjoint`, no inner node. A minimum-cost flow of two units finds them, so nothing is a
// proof that there are none.
std::optional<std::array<std::vector<ArcId>, 2>> FindDisjointRoutes(
    const Network& network, NodeId source, NodeId destination, bool node_disjoint,
    absl::FunctionRef<bool(ArcId)> usable);

}  // namespace bandway
