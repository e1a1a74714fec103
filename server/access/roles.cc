#include "server/access/roles.h"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr std::array<const char*, 3> kRoleNames = {"read", "provision", "administer"};

const char* NameOf(Role role) { return kRoleNames[static_cast<int>(role)]; }

absl::StatusOr<nlohmann::json> ParseObject(const std::string& text) {
  absl::flat_hash_set<std::string> keys;
  bool repeats_a_key = false;
  const auto watch = [&](int, nlohmann::json::parse_event_t event, nlohmann::json& value) {
    if (event == nlohmann::json::parse_event_t::key) {
      repeats_a_key |= !keys.insert(value.get<std::string>()).second;
    }
    return true;
  };
  try {
    nlohmann::json document = nlohmann::json::parse(text, watch);
    if (document.is_object() && !repeats_a_key) return document;
  } catch (const nlohmann::json::exception& error) {
    const absl::string_view what = error.what();
    return absl::InvalidArgumentError(what.substr(what.find(' ') + 1));
  }
  return absl::InvalidArgumentError(
      R"(expected each role once, as in {"read": ["grafana"], "provision": ["controller"]})");
}

template <typename Visit>
void ForEachName(const Identity& identity, Visit visit) {
  if (!identity.common_name->empty()) visit(*identity.common_name);
  for (const std::string& name : identity.uris) visit(name);
  for (const std::string& name : identity.dns_names) visit(name);
}

absl::Status NoRole(const Identity& identity) {
  constexpr size_t kMostNamed = 4;
  std::vector<std::string> names;
  ForEachName(identity, [&](const std::string& name) {
    if (names.size() < kMostNamed && std::ranges::count(names, Quote(name)) == 0) {
      names.push_back(Quote(name));
    }
  });
  if (names.empty()) {
    return absl::PermissionDeniedError(
        "the certificate has no name to give a role to; it needs a common name, or a DNS or URI "
        "subject alternative name");
  }
  const bool one = names.size() == 1;
  return absl::PermissionDeniedError(absl::StrCat(
      "the certificate's ", one ? "name " : "names ", absl::StrJoin(names, ", "),
      one ? " has no role; add it" : " have no role; add one", " to the daemon's --roles"));
}

}  // namespace

absl::StatusOr<Roles> Roles::Parse(const std::string& json) {
  const absl::StatusOr<nlohmann::json> document = ParseObject(json);
  if (!document.ok()) return document.status();
  Roles roles;
  for (const auto& [key, names] : document->items()) {
    const auto* known = std::ranges::find(kRoleNames, key);
    if (known == kRoleNames.end()) {
      return absl::InvalidArgumentError(absl::StrCat(
          "there is no role ", Quote(key), "; the roles are read, provision and administer"));
    }
    if (!names.is_array() || !std::ranges::all_of(names, &nlohmann::json::is_string)) {
      return absl::InvalidArgumentError(absl::StrCat(key, " must be a list of names"));
    }
    const auto role = static_cast<Role>(known - kRoleNames.begin());
    for (const std::string name : names) {
      if (name.empty()) return absl::InvalidArgumentError(absl::StrCat(key, " has an empty name"));
      Role& held = roles.roles_.emplace(name, role).first->second;
      held = std::max(held, role);
    }
  }
  return roles;
}

absl::StatusOr<std::string> Roles::Authorize(const Identity& identity, absl::string_view method,
                                             Role needed) const {
  if (!identity.common_name) {
    return absl::UnauthenticatedError(
        "this daemon asks for a client certificate; give --tls-cert and --tls-key");
  }
  auto best = roles_.end();
  ForEachName(identity, [&](const std::string& name) {
    const auto held = roles_.find(name);
    if (held != roles_.end() && (best == roles_.end() || held->second > best->second)) best = held;
  });
  if (best == roles_.end()) return NoRole(identity);
  if (best->second >= needed) return best->first;
  return absl::PermissionDeniedError(absl::StrCat(method, " needs the role ", NameOf(needed),
                                                  ", and ", Quote(best->first), " has ",
                                                  NameOf(best->second)));
}

}  // namespace bandway
