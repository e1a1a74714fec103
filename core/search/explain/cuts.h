// Proofs that no route exists: sets of arcs of which every way crosses one.
#pragma once

#include <vector>

#include "absl/functional/function_ref.h"
#include "core/search/query.h"

namespace bandway {

// Arcs that `passable` refuses, between the ends of `query`. Empty if there is a passable way.
std::vector<ArcId> FindCut(const Network& network, const Query& query,
                           absl::FunctionRef<bool(ArcId)> passable);

// Arcs that are full, or whose free wavelengths are in bands that lead elsewhere. Empty if there
// would be a way with a converter at every node.
std::vector<ArcId> FindCutOfBands(const State& state, NodeId source, NodeId destination);

}  // namespace bandway
