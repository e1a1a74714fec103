#pragma once

#include <optional>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace bandway {

// Each role may do all that those before it may.
enum class Role { kRead, kProvision, kAdminister };

// Who has which role, by the common name on their client certificate.
class Roles {
 public:
  // From JSON such as {"read": ["grafana"], "provision": ["controller"], "administer": ["ana"]}.
  static absl::StatusOr<Roles> Parse(const std::string& json);

  // Whether a caller may call `method`, a full path such as "/grpc.health.v1.Health/Check".
  // `name` is absent if it showed no certificate. A method that has no role is denied to everyone.
  absl::Status Authorize(absl::string_view method, std::optional<absl::string_view> name) const;

 private:
  absl::flat_hash_map<std::string, Role> roles_;
};

}  // namespace bandway
