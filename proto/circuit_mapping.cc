#include "proto/circuit_mapping.h"

#include "core/base/status.h"
#include "proto/terms_mapping.h"

namespace bandway {

void ToProto(const Network& network, const Members& members, v1::Circuit& message) {
  const Lightpath& first = *members.front();
  const Membership& membership = first.membership;
  message.set_id(CircuitIdOf(first));
  message.set_label(first.label);
  message.set_priority(first.priority);
  message.set_pinned(first.pinned);
  message.set_mode(std::string(network.name_of(first.mode)));
  message.set_state(ToProto(StateOf(members)));
  const auto [source, destination] = EndsOfCircuit(network, first);
  message.set_source(network.node(source).name);
  message.set_destination(network.node(destination).name);
  if (HasTwoLegs(members)) message.set_protection(ToProto(membership.protection));
  message.set_bidirectional(membership.direction != Direction::kOneWay);
  message.set_symmetric(membership.symmetric);
  for (const Lightpath* member : members) {
    message.add_lightpath_ids(member->id.ToString());
    if (!member->home.empty()) message.set_away_from_home(true);
  }
  for (const Violation& violation : ViolationsOf(members)) {
    ToProto(violation, *message.add_violations());
  }
}

void ToProto(const CircuitEdit& edit, v1::CircuitChange& message) {
  message.set_id(edit.id);
  message.set_label(edit.label);
  message.set_before(ToProto(edit.before));
  if (edit.after) message.set_after(ToProto(*edit.after));
  message.set_priority(edit.priority);
  message.set_moved(edit.moved);
  message.set_pinned(edit.pinned);
  message.set_source(edit.source);
  message.set_destination(edit.destination);
  for (const Violation& violation : edit.violations) ToProto(violation, *message.add_violations());
}

absl::StatusOr<CircuitUpdate> FromProto(const Network& network,
                                        const v1::UpdateCircuitRequest& request) {
  CircuitUpdate update = {.forget_home = request.forget_home()};
  if (request.has_label()) update.label = request.label();
  if (request.has_priority()) update.priority = request.priority();
  if (request.has_pinned()) update.pinned = request.pinned();
  if (request.has_protection()) update.protection = FromProto(request.protection());
  if (request.has_mode()) {
    BANDWAY_ASSIGN_OR_RETURN(update.mode, network.FindMode(request.mode()));
  }
  return update;
}

}  // namespace bandway
