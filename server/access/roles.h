#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace bandway {

// Each role may do all that those before it may.
enum class Role { kRead, kProvision, kAdminister };

// The names on a client's certificate, which the transport has verified.
struct Identity {
  std::optional<std::string> common_name;  // Absent without a certificate; empty if that has none.
  std::vector<std::string> dns_names;      // Its subject alternative names.
  std::vector<std::string> uris;
};

// Who has which role, by any name of their Identity. Names match exactly, and the highest role
// holds.
class Roles {
 public:
  // From JSON such as {"read": ["grafana"], "provision": ["controller"], "administer": ["ana"]}.
  static absl::StatusOr<Roles> Parse(const std::string& json);

  // The name that has the caller's role, for the log, if `method` needs no more.
  absl::StatusOr<std::string> Authorize(const Identity& identity, absl::string_view method,
                                        Role needed) const;

 private:
  absl::flat_hash_map<std::string, Role> roles_;
};

}  // namespace bandway
