#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "server/daemon/options.h"

namespace bandway {

// The parts of bandwayd, wired together and serving. Destroying it drains: new calls are refused,
// and those that were accepted are committed and answered.
class Daemon {
 public:
  // Checks all that it can before it touches the store.
  static absl::StatusOr<std::unique_ptr<Daemon>> Start(const Options& options);
  virtual ~Daemon() = default;

  // Takes up changed certificates and roles.
  virtual void Reload() = 0;
  virtual bool store_has_failed() const = 0;
};

}  // namespace bandway
