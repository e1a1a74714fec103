#pragma once

#include <chrono>
#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/access/roles.h"

namespace bandway {

// Counts calls, whatever their transport. From any thread.
class CallObserver {
 public:
  virtual ~CallObserver() = default;

  // A finished call of `method`, such as "Release".
  virtual void CountRpc(absl::string_view method, absl::StatusCode code,
                        std::chrono::nanoseconds duration) = 0;
  // Adds `change` to the number of open watches.
  virtual void CountWatchers(int change) = 0;
};

struct ServiceOptions {
  CallObserver* observer = nullptr;  // Required, and must outlive the service.
  // As Roles::Authorize(), from any thread. Without it, anyone may do anything.
  std::function<absl::StatusOr<std::string>(const Identity&, absl::string_view method, Role needed)>
      authorize;
  std::string storage;  // For GetStatus.
  int snapshot_limit = 4;
  int watch_limit = 64;
  int plan_limit = 2;
};

}  // namespace bandway
