#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/search/query.h"

namespace bandway {

enum class BlockReason {
  kNoRoute,         // The nodes are not connected by links that are up.
  kNoWavelength,    // Full links cut them apart.
  kNoConverter,     // More converters would place the request.
  kNoWaveband,      // Wavelengths are free, but in bands that lead elsewhere.
  kConstraints,     // A route exists, but none within the constraints and the network's reach.
  kNoDisjointPath,  // A route exists, but no two that are disjoint.
  kSearchLimit,     // The search for a route gave up, or that for the cause did.
  kNoise,           // Every route is too noisy for the mode.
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
  // kNoConverter: with one more converter for each entry, the request would be placed. A node that
  // lacks two is there twice. kNoDisjointPath: a node that all routes pass.
  std::vector<NodeId> nodes;
  // How many lightpaths of a request for several had fitted before this one.
  int placeable = 0;
  // Whatever the reason, if nothing but noise is in the way: the least that there is for the
  // request, on its worst segment.
  std::optional<Noise> least_noise;
};

}  // namespace bandway
