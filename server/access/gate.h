#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "absl/status/statusor.h"
#include "server/access/access_files.h"

namespace bandway {

// The certificates and roles that are in force, for every transport, or the certificates for etcd.
// Safe for any threads, of which one may reload.
class Gate {
 public:
  // Refuses files that would not work. A client is the daemon on its way to etcd.
  static absl::StatusOr<std::unique_ptr<Gate>> Create(const AccessFiles& paths, TlsSide side);

  // Reads the files again, and logs any change or new fault. Files that would not work leave the
  // old ones in force. The roles are taken by themselves, so that a bad certificate keeps nobody
  // in.
  void Reload();

  // What the files hold. The pointer changes when they do.
  std::shared_ptr<const AccessFiles> contents() const;
  Expiries expiries() const { return current()->expiries; }

  bool has_roles() const { return !paths_.roles.empty(); }
  // As Roles::Authorize(), if it has roles. It logs a denial.
  absl::StatusOr<std::string> Authorize(const Identity& identity, absl::string_view method,
                                        Role needed) const;

 private:
  std::shared_ptr<const Access> current() const;

  AccessFiles paths_;
  TlsSide side_ = TlsSide::kServer;
  absl::Status tls_fault_;  // As last logged.
  absl::Status roles_fault_;

  mutable std::mutex mutex_;
  std::shared_ptr<const Access> current_;
};

}  // namespace bandway
