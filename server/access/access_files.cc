#include "server/access/access_files.h"

#include <utility>

#include "core/base/file.h"
#include "core/base/status.h"

namespace bandway {
namespace {

constexpr size_t kMaxFileBytes = 4 << 20;

}  // namespace

// What is in force already is not judged again: its expiry must not hold up the other files.
absl::Status LoadTls(const AccessFiles& paths, TlsSide side, Access& access) {
  const AccessFiles& old = access.contents;
  AccessFiles read = {.roles = old.roles};
  for (const auto file :
       {&AccessFiles::certificate, &AccessFiles::key, &AccessFiles::authorities}) {
    if ((paths.*file).empty()) continue;
    BANDWAY_ASSIGN_OR_RETURN(read.*file, ReadFile(paths.*file, kMaxFileBytes));
  }
  Expiries expiries = access.expiries;
  if (!paths.certificate.empty() &&
      (!expiries.certificate || read.certificate != old.certificate || read.key != old.key)) {
    BANDWAY_ASSIGN_OR_RETURN(
        expiries.certificate,
        CheckIdentity({paths.certificate, read.certificate}, {paths.key, read.key}, side));
  }
  if (!paths.authorities.empty() &&
      (!expiries.authorities || read.authorities != old.authorities)) {
    BANDWAY_ASSIGN_OR_RETURN(expiries.authorities,
                             CheckAuthorities({paths.authorities, read.authorities}));
  }
  access.contents = std::move(read);
  access.expiries = expiries;
  return absl::OkStatus();
}

absl::Status LoadRoles(const AccessFiles& paths, Access& access) {
  if (paths.roles.empty()) return absl::OkStatus();
  BANDWAY_ASSIGN_OR_RETURN(std::string text, ReadFile(paths.roles, kMaxFileBytes));
  if (access.roles && text == access.contents.roles) return absl::OkStatus();
  absl::StatusOr<Roles> roles = Roles::Parse(text);
  if (!roles.ok()) return WithContext(roles.status(), paths.roles);
  access.contents.roles = std::move(text);
  access.roles = *std::move(roles);
  return absl::OkStatus();
}

}  // namespace bandway
