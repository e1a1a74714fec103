// The requests of maintenance.proto, as core types.
#pragma once

#include "absl/status/statusor.h"
#include "bandway/v1/maintenance.pb.h"
#include "core/provision/adoption.h"
#include "core/provision/moves.h"
#include "core/provision/network_update.h"

namespace bandway {

// Checks nothing; UpdateNetwork does.
NetworkUpdate FromProto(const v1::NetworkUpdate& message);

// These fill in what the message may leave out, and refuse one that contradicts itself or the
// state.
absl::StatusOr<Adoption::Entry> ToAdoption(const State& state, v1::Lightpath message);
absl::StatusOr<Adoption::Path> ToAdoption(const Network& network, v1::WavebandPath message);

// The move that the `routes` of `request` ask for, of the lightpaths `named`, which are its leg or
// its circuit. FAILED_PRECONDITION if one is not where it is expected.
absl::StatusOr<Move> ToMove(const State& state, const Members& named,
                            const v1::RerouteRequest& request);
// A request that makes `move` only if its lightpaths are still as in `state`, and not pinned.
void ToProto(const State& state, const Move& move, v1::RerouteRequest& request);

}  // namespace bandway
