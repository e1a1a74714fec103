// What is audited: a state that never changes, and the policy of the daemon that holds it.
#pragma once

#include <atomic>
#include <memory>

#include "absl/container/flat_hash_map.h"
#include "core/provision/provisioner.h"
#include "core/state/state.h"

namespace bandway::audit {

// A circuit's place in the order of restoration: the higher priority first, and then the older.
using CircuitIndex = Index<struct CircuitTag>;

// Threads share it freely.
class Subject {
 public:
  // `snapshot` has passed CheckRules, and `policy` CheckPolicy.
  Subject(Snapshot snapshot, Policy policy);
  Subject(const Subject&) = delete;
  Subject& operator=(const Subject&) = delete;

  const Network& network() const { return state_.network(); }
  const State& state() const { return state_; }
  Policy policy() const { return policy_; }

  IndexRange<CircuitIndex> circuits() const { return {circuit_count()}; }
  size_t circuit_count() const { return circuits_.size(); }
  const Members& members(CircuitIndex circuit) const { return circuits_[circuit]; }
  // It has the id, the label, the priority and the terms of its circuit.
  const Lightpath& first(CircuitIndex circuit) const { return *circuits_[circuit].front(); }
  CircuitIndex CircuitOf(LightpathId id) const { return circuit_of_.at(id); }

  // The same records on `network`, which may have more links at the end, or more converters.
  State CopyOnto(std::shared_ptr<const Network> network) const;
  State Copy() const { return CopyOnto(state_.shared_network()); }

 private:
  const State state_;
  const FrozenState frozen_;  // Freezing writes to a state, so threads copy this.
  const Policy policy_;
  IndexedVector<CircuitIndex, Members> circuits_;
  absl::flat_hash_map<LightpathId, CircuitIndex> circuit_of_;
};

// A state that one thread may change, and the searches for it. They give up once `*stop` is true.
struct Sandbox {
  Sandbox(State copy, const std::atomic<bool>* stop) : state(std::move(copy)), provisioner(state) {
    provisioner.search().StopWhen(stop);
  }

  State state;
  Provisioner provisioner;
};

}  // namespace bandway::audit
