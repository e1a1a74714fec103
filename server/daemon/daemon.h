#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "server/daemon/options.h"

namespace bandway {

// The parts of bandwayd, wired together and serving. Destroying it stops it.
class Daemon {
 public:
  // Checks all that it can before it touches the store.
  static absl::StatusOr<std::unique_ptr<Daemon>> Start(const Options& options);
  virtual ~Daemon() = default;

  // Takes up changed certificates and roles.
  virtual void Reload() = 0;
  // OK, or why a daemon on etcd cannot go on. It finds that out only after it has started.
  virtual absl::Status fatal_error() const = 0;
  // Refuses new calls, and answers those that were accepted: with UNAVAILABLE once the drain
  // timeout has passed. False if the store has failed, before or meanwhile.
  virtual bool Stop() = 0;
};

}  // namespace bandway
