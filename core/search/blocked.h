#pragma once

#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/search/query.h"
#include "core/state/state.h"

namespace bandway {

enum class BlockReason {
  kNoRoute,         // The nodes are not connected by links that are up.
  kNoWavelength,    // Full links cut them apart.
  kNoConverter,     // A route exists through nodes whose converters are all taken.
  kNoWaveband,      // Wavelengths are free, but in bands that lead elsewhere.
  kConstraints,     // A route exists, but none within the constraints and the network's reach.
  kNoDisjointPath,  // A route exists, but no two that are disjoint.
  kSearchLimit,     // The search gave up. A route may exist.
};

// Why a request could not be placed, and what is in the way.
struct Blocked {
  bool operator==(const Blocked&) const = default;

  BlockReason reason = BlockReason::kNoRoute;
  std::string message;
  // kNoRoute, kNoWavelength and kNoWaveband: a cut. Every way to the destination crosses one.
  // kConstraints: the excluded arcs of a route that would do. kNoDisjointPath: what all routes
  // share.
  std::vector<ArcId> arcs;
  // kNoConverter: with one more converter at each of these, the request would be placed.
  // kNoDisjointPath: a node that all routes pass.
  std::vector<NodeId> nodes;
  // How many lightpaths of a request for several had fitted before this one.
  int placeable = 0;
};

// One policy's search on one state.
using FindRoute = absl::FunctionRef<SearchResult(const Query&, Route&)>;

// Explains why `find` gave `result`, which is not kFound, for `query`. It takes a few more
// searches, so callers that only count blocks do without.
Blocked ExplainBlock(const State& state, const Query& query, SearchResult result, FindRoute find);

// Arcs that `passable` refuses, of which every way between the ends of `query` crosses one. Empty
// if there is a passable way.
std::vector<ArcId> FindCut(const Network& network, const Query& query,
                           absl::FunctionRef<bool(ArcId)> passable);

inline bool IsConstrained(const Query& query) {
  return query.excluded != nullptr || query.limits != Limits() || !query.via.empty();
}

// For messages: `from "A" to "B"`, and the first few names of a list.
std::string DescribeEnds(const Network& network, const Query& query);
std::string DescribeLinks(const Network& network, const std::vector<ArcId>& arcs);

}  // namespace bandway
