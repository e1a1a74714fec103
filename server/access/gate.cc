#include "server/access/gate.h"

#include <utility>
#include <vector>

#include "core/base/status.h"
#include "server/observe/log.h"

namespace bandway {

absl::StatusOr<std::unique_ptr<Gate>> Gate::Create(const AccessFiles& paths, TlsSide side) {
  Access access;
  BANDWAY_RETURN_IF_ERROR(LoadTls(paths, side, access));
  BANDWAY_RETURN_IF_ERROR(LoadRoles(paths, access));
  auto gate = std::make_unique<Gate>();
  gate->paths_ = paths;
  gate->side_ = side;
  gate->current_ = std::make_shared<const Access>(std::move(access));
  return gate;
}

void Gate::Reload() {
  const std::string subject =
      side_ == TlsSide::kServer ? "certificates and roles" : "certificates for etcd";
  const auto report = [&](const absl::Status& fault, absl::Status& last) {
    if (std::exchange(last, fault) == fault || fault.ok()) return;
    log::Write(log::Level::kError, "keeping the old " + subject, {{"error", fault.message()}});
  };
  const std::shared_ptr<const Access> old = current();
  Access access = *old;
  report(LoadTls(paths_, side_, access), tls_fault_);
  report(LoadRoles(paths_, access), roles_fault_);

  std::vector<std::string> changed;
  for (const auto file : {&AccessFiles::certificate, &AccessFiles::key, &AccessFiles::authorities,
                          &AccessFiles::roles}) {
    if (access.contents.*file != old->contents.*file) changed.push_back(paths_.*file);
  }
  if (changed.empty()) return;
  {
    const std::lock_guard lock(mutex_);
    current_ = std::make_shared<const Access>(std::move(access));
  }
  log::Write(log::Level::kInfo, "reloaded " + subject, {{"files", changed}});
}

std::shared_ptr<const Access> Gate::current() const {
  const std::lock_guard lock(mutex_);
  return current_;
}

std::shared_ptr<const AccessFiles> Gate::contents() const {
  const std::shared_ptr<const Access> access = current();
  return {access, &access->contents};
}

absl::StatusOr<std::string> Gate::Authorize(const Identity& identity, absl::string_view method,
                                            Role needed) const {
  absl::StatusOr<std::string> caller = current()->roles->Authorize(identity, method, needed);
  if (!caller.ok()) {
    log::Write(log::Level::kDebug, "denied",
               {{"method", method}, {"why", caller.status().message()}});
  }
  return caller;
}

}  // namespace bandway
