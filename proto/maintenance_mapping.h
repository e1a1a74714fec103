// The requests of maintenance.proto, as core types.
#pragma once

#include "absl/status/statusor.h"
#include "bandway/v1/maintenance.pb.h"
#include "core/provision/adoption.h"
#include "core/provision/network_update.h"

namespace bandway {

// Checks nothing; UpdateNetwork does.
NetworkUpdate FromProto(const v1::NetworkUpdate& message);

// These fill in what the message may leave out, and refuse one that contradicts itself or the
// state.
absl::StatusOr<Adoption::Entry> ToAdoption(const State& state, v1::Lightpath message);
absl::StatusOr<Adoption::Path> ToAdoption(const Network& network, v1::WavebandPath message);

}  // namespace bandway
