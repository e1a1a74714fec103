#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/access/access_files.h"

namespace bandway {

// The certificates and roles that are in force, for every transport. Safe for any threads, of which
// one may reload.
class Gate {
 public:
  static absl::StatusOr<std::unique_ptr<Gate>> Create(const AccessFiles& paths);

  // Reads the files again, and logs any change. Files that are broken, or do not belong together
  // (as in the middle of a rotation), leave the old ones in force.
  void Reload();

  // What the files hold. The pointer changes when they do.
  std::shared_ptr<const AccessFiles> contents() const;

  bool has_roles() const { return !paths_.client_ca.empty(); }
  // As Roles::Authorize(), if it has roles. It logs a denial.
  absl::StatusOr<std::string> Authorize(const Identity& identity, absl::string_view method,
                                        Role needed) const;

 private:
  // Returns whether the files have changed.
  absl::StatusOr<bool> Load();

  AccessFiles paths_;
  absl::Status last_reload_;

  mutable std::mutex mutex_;
  std::shared_ptr<const AccessFiles> contents_;
  std::optional<Roles> roles_;
};

}  // namespace bandway
