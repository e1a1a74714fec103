#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/search/query.h"
#include "core/state/state.h"

namespace bandway {

// The two routes with the fewest hops in all that share no link or, with `node_disjoint`, no inner
// node. They keep to the arcs that have a wavelength free and that `query` does not exclude, and
// know nothing else of bands, converters or limits. A minimum-cost flow of two units finds them.
std::optional<std::array<std::vector<ArcId>, 2>> FindDisjointRoutes(const State& state,
                                                                    const Query& query,
                                                                    bool node_disjoint);

}  // namespace bandway
