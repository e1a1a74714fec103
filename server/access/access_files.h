#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/access/roles.h"

namespace bandway {

// The four files that decide who gets in: their paths, or their contents.
struct AccessFiles {
  bool operator==(const AccessFiles&) const = default;

  std::string certificate;
  std::string key;
  // Both empty for TLS without client certificates.
  std::string client_ca;
  std::string roles;
};

absl::StatusOr<AccessFiles> ReadAccessFiles(const AccessFiles& paths);

// Checks that the files parse and that the key is the certificate's, and returns the roles if there
// are any. Errors name the file.
absl::StatusOr<std::optional<Roles>> CheckAccessFiles(const AccessFiles& paths,
                                                      const AccessFiles& contents);

}  // namespace bandway
