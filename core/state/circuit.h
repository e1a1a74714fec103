// A circuit is what a customer buys: the one, two or four lightpaths of one request. A leg is its
// working or its backup route, with both directions. Circuits have no records of their own.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/state/circuit_request.h"
#include "core/state/records.h"

namespace bandway {

// From best to worst.
enum class CircuitState : uint8_t {
  kUp,           // Every leg carries light.
  kUnprotected,  // It has two legs, and one is down or they are no longer disjoint.
  kDown,         // No leg carries light.
};

constexpr const char* NameOf(CircuitState state) {
  return state == CircuitState::kUp ? "up" : state == CircuitState::kDown ? "down" : "unprotected";
}

// The lightpaths of one circuit: working before backup, and forward before reverse.
using Members = absl::InlinedVector<const Lightpath*, Membership::kMaxMembers>;

// What tells the circuit of `lightpath` from all others. The lower is the older.
inline LightpathId CircuitNumberOf(const Lightpath& lightpath) {
  const GroupId group = lightpath.membership.group;
  return group.valid() ? LightpathId{group.epoch, group.serial} : lightpath.id;
}
// What users call it.
std::string CircuitIdOf(const Lightpath& lightpath);

// Whether the circuit of `one` is restored before that of `other`: by priority, and then by age.
bool Outranks(const Lightpath& one, const Lightpath& other);

void PutInOrder(Members& members);
// `lightpaths` by circuit, oldest first.
std::vector<Members> CircuitsOf(std::span<const Lightpath* const> lightpaths);
std::vector<Members> CircuitsOf(const Snapshot& snapshot);

// These two take no circuit without lightpaths.
bool HasTwoLegs(const Members& members);
CircuitState StateOf(const Members& members);

// Where its forward direction starts and ends.
std::pair<NodeId, NodeId> EndsOfCircuit(const Network& network, const Lightpath& member);
// What would be asked for to get the circuit again, but for its constraints.
CircuitRequest RequestOf(const Network& network, const Members& members);
// Each kind once.
Violations ViolationsOf(const Members& members);

}  // namespace bandway
