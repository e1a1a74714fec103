// The messages of circuit.proto, to and from core types.
#pragma once

#include "bandway/v1/circuit.pb.h"
#include "core/provision/circuit_update.h"
#include "core/state/circuit_changes.h"

namespace bandway {

inline v1::CircuitState ToProto(CircuitState state) {
  return static_cast<v1::CircuitState>(static_cast<int>(state) + v1::CIRCUIT_STATE_UP);
}

void ToProto(const Network& network, const Members& members, v1::Circuit& message);
void ToProto(const CircuitEdit& edit, v1::CircuitChange& message);

// Its `protection` must be a value that the proto defines.
absl::StatusOr<CircuitUpdate> FromProto(const Network& network,
                                        const v1::UpdateCircuitRequest& request);

}  // namespace bandway
