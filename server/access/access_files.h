// The files of one end of TLS, for the daemon's port and for its way to etcd alike.
#pragma once

#include <ctime>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "server/access/certificates.h"
#include "server/access/roles.h"

namespace bandway {

// Their paths, or their contents. Those that are not in use are empty.
struct AccessFiles {
  bool operator==(const AccessFiles&) const = default;

  std::string certificate;
  std::string key;
  std::string authorities;  // Those that sign the other end's certificates.
  std::string roles;
};

// When the files in force expire. Absent for one that is not in use.
struct Expiries {
  std::optional<std::time_t> certificate;
  std::optional<std::time_t> authorities;
};

// What the files held when they last worked.
struct Access {
  AccessFiles contents;
  Expiries expiries;
  std::optional<Roles> roles;
};

// These read the files at `paths` into `access`, or else leave it as it is and name the file that
// would not work. The three of TLS go together, since a rotation changes them one by one.
absl::Status LoadTls(const AccessFiles& paths, TlsSide side, Access& access);
absl::Status LoadRoles(const AccessFiles& paths, Access& access);

}  // namespace bandway
