#include "client/bandway/circuit_flags.h"

#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "absl/strings/str_join.h"
#include "core/base/status.h"
#include "core/flags/values.h"

namespace bandway {
namespace {

struct NamedProtection {
  absl::string_view name;
  Protection protection;
};

constexpr NamedProtection kProtections[] = {{"link", Protection::kLink},
                                            {"node", Protection::kNode},
                                            {"srlg", Protection::kSrlg},
                                            {"node-and-srlg", Protection::kNodeAndSrlg}};

}  // namespace

void AddCircuitFlags(CLI::App& app, CircuitFlags& flags) {
  app.add_flag("--bidirectional", flags.kind.bidirectional,
               "Each request is for both directions, over the same links");
  app.add_flag_callback(
      "--symmetric", [&flags] { flags.kind.symmetric = flags.kind.bidirectional = true; },
      "Both directions, with the same wavelengths and conversion sites too");
  std::vector<std::string> names;
  for (const NamedProtection& one : kProtections) names.emplace_back(one.name);
  const auto set_protection = [&flags](const std::string& name) {
    for (const NamedProtection& one : kProtections) {
      if (one.name == name) flags.kind.protection = one.protection;
    }
  };
  app.add_option_function<std::string>(
         "--protection", set_protection,
         "Each request is for a working and a backup route that share none of these")
      ->check(OneOf(names))
      ->type_name(absl::StrJoin(names, "|"));
  app.add_option("--mode", flags.mode, "The transceivers' mode (default: the network's first)")
      ->check(NotEmpty())
      ->type_name("NAME");
}

absl::StatusOr<CircuitKind> CircuitFlags::On(const Network& network) const {
  const absl::StatusOr<ModeId> found = network.FindMode(mode);
  BANDWAY_RETURN_IF_ERROR(WithContext(found.status(), "--mode"));
  CircuitKind whole = kind;
  whole.mode = *found;
  return whole;
}

nlohmann::ordered_json KindJson(const std::optional<CircuitKind>& kind) {
  nlohmann::ordered_json json = {{"bidirectional", {}}, {"symmetric", {}}, {"protection", {}}};
  if (!kind) return json;
  json["bidirectional"] = kind->is_duplex();
  json["symmetric"] = kind->symmetric;
  if (kind->is_protected()) json["protection"] = std::string(ProtectionName(kind->protection));
  return json;
}

absl::string_view ProtectionName(Protection protection) {
  for (const NamedProtection& one : kProtections) {
    if (one.protection == protection) return one.name;
  }
  return "none";
}

}  // namespace bandway
