#include "client/bandway/circuit_flags.h"

#include <CLI/CLI.hpp>
#include <string>
#include <vector>

#include "absl/strings/str_join.h"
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
  app.add_flag("--bidirectional", flags.bidirectional,
               "Each request is for both directions, over the same links");
  app.add_flag_callback(
      "--symmetric", [&flags] { flags.symmetric = flags.bidirectional = true; },
      "Both directions, with the same wavelengths and conversion sites too");
  std::vector<std::string> names;
  for (const NamedProtection& one : kProtections) names.emplace_back(one.name);
  const auto set_protection = [&flags](const std::string& name) {
    for (const NamedProtection& one : kProtections) {
      if (one.name == name) flags.protection = one.protection;
    }
  };
  app.add_option_function<std::string>(
         "--protection", set_protection,
         "Each request is for a working and a backup route that share none of these")
      ->check(OneOf(names))
      ->type_name(absl::StrJoin(names, "|"));
}

absl::string_view ProtectionName(Protection protection) {
  for (const NamedProtection& one : kProtections) {
    if (one.protection == protection) return one.name;
  }
  return "none";
}

}  // namespace bandway
