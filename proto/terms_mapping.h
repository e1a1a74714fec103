// Constraints, policies, protection and link states, to and from core types.
#pragma once

#include <algorithm>

#include "absl/status/status.h"
#include "bandway/v1/lightpath.pb.h"
#include "bandway/v1/service.pb.h"
#include "core/search/search.h"
#include "core/state/records.h"

namespace bandway {

// INVALID_ARGUMENT, naming the field, for a value out of range or a list that is too long.
absl::Status CheckShape(const v1::Constraints& message);

void ToProto(const Constraints& constraints, v1::Constraints& message);
// Composes the accents of names. Text that is no id gives an id that is not valid.
Constraints FromProto(const v1::Constraints& message);

void ToProto(const Violation& violation, v1::Violation& message);
Violation FromProto(const v1::Violation& message);

// The enums from messages must be values that the proto defines. Unspecified is none, or up.
inline v1::Protection ToProto(Protection kind) { return static_cast<v1::Protection>(kind); }
inline Protection FromProto(v1::Protection kind) { return static_cast<Protection>(kind); }
inline v1::Direction ToProto(Direction direction) { return static_cast<v1::Direction>(direction); }
inline Direction FromProto(v1::Direction direction) { return static_cast<Direction>(direction); }
inline v1::LinkState ToProto(LinkState state) {
  return static_cast<v1::LinkState>(static_cast<int>(state) + v1::LINK_STATE_UP);
}
inline LinkState FromProto(v1::LinkState state) {
  return static_cast<LinkState>(std::max(state, v1::LINK_STATE_UP) - v1::LINK_STATE_UP);
}
inline v1::Policy ToProto(Policy policy) {
  return static_cast<v1::Policy>(static_cast<int>(policy) + v1::POLICY_WRWA);
}
inline Policy FromProto(v1::Policy policy, Policy unspecified) {
  if (policy == v1::POLICY_UNSPECIFIED) return unspecified;
  return static_cast<Policy>(policy - v1::POLICY_WRWA);
}

}  // namespace bandway
