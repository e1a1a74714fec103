#include "server/access/gate.h"

#include <utility>

#include "core/base/status.h"
#include "server/observe/log.h"

namespace bandway {

absl::StatusOr<std::unique_ptr<Gate>> Gate::Create(const AccessFiles& paths) {
  auto gate = std::make_unique<Gate>();
  gate->paths_ = paths;
  BANDWAY_RETURN_IF_ERROR(gate->Load().status());
  return gate;
}

absl::StatusOr<bool> Gate::Load() {
  BANDWAY_ASSIGN_OR_RETURN(AccessFiles contents, ReadAccessFiles(paths_));
  if (contents_ && contents == *contents_) return false;  // Only this thread writes them.
  BANDWAY_ASSIGN_OR_RETURN(std::optional<Roles> roles, CheckAccessFiles(paths_, contents));
  const std::lock_guard lock(mutex_);
  contents_ = std::make_shared<const AccessFiles>(std::move(contents));
  roles_ = std::move(roles);
  return true;
}

void Gate::Reload() {
  const absl::StatusOr<bool> changed = Load();
  if (changed.value_or(false)) log::Write(log::Level::kInfo, "reloaded certificates and roles");
  if (!changed.ok() && changed.status() != last_reload_) {
    log::Write(log::Level::kError, "keeping the old certificates and roles",
               {{"error", changed.status().message()}});
  }
  last_reload_ = changed.status();
}

std::shared_ptr<const AccessFiles> Gate::contents() const {
  const std::lock_guard lock(mutex_);
  return contents_;
}

absl::StatusOr<std::string> Gate::Authorize(const Identity& identity, absl::string_view method,
                                            Role needed) const {
  std::unique_lock lock(mutex_);
  absl::StatusOr<std::string> caller = roles_->Authorize(identity, method, needed);
  lock.unlock();
  if (!caller.ok()) {
    log::Write(log::Level::kDebug, "denied",
               {{"method", method}, {"why", caller.status().message()}});
  }
  return caller;
}

}  // namespace bandway
