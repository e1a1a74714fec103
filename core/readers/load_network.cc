#include "core/readers/load_network.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_join.h"
#include "core/base/file.h"
#include "core/base/status.h"
#include "core/readers/built_in/built_in.h"
#include "core/readers/limits.h"
#include "core/readers/networks/formats.h"
#include "core/readers/networks/plausibility.h"

namespace bandway {
namespace {

// The flag that set the field which `problem` is about, or null.
const char* FlagAtFault(const SpecProblem& problem, const NetworkOverrides& overrides) {
  if (problem.field == "band_size" && overrides.band_size) return "--band-size";
  if (problem.field == "converters" && overrides.converters) return "--converters";
  if (problem.field == "wavelengths" && overrides.wavelengths) return "--wavelengths";
  if (problem.field == "grid.spacing_ghz" && overrides.spacing_ghz) return "--spacing-ghz";
  if (problem.field == "grid.first_channel_ghz" && overrides.first_channel_ghz) {
    return "--first-channel-ghz";
  }
  return nullptr;
}

absl::Status Explain(const SpecProblem& problem, const NetworkFile& file,
                     const NetworkOverrides& overrides, const Report& report) {
  if (const char* flag = FlagAtFault(problem, overrides)) {
    return absl::InvalidArgumentError(absl::StrCat(flag, ": ", problem.message));
  }
  if (overrides.wavelengths && problem.field == "band_size") {
    return absl::InvalidArgumentError(
        absl::StrCat("--wavelengths: ", problem.message, "; give --band-size as well"));
  }
  return report.Error(file.line_of(problem),
                      file.format == "native" ? problem.ToString() : problem.message);
}

void NoteDefaults(const NetworkFile& file, const NetworkOverrides& overrides, Report& report) {
  const NetworkSpec& spec = file.spec;
  std::vector<std::string> defaults;
  if (!file.states_wavelengths && !overrides.wavelengths) {
    defaults.push_back(Counted(spec.wavelengths, "wavelength"));
  }
  if (!file.states_band_size && !overrides.band_size) {
    defaults.push_back(absl::StrCat("bands of ", spec.band_size));
  }
  if (!overrides.converters && std::ranges::none_of(spec.nodes, [](const NodeSpec& node) {
        return node.converters.has_value();
      })) {
    defaults.emplace_back("unlimited converters");
  }
  if (!defaults.empty()) report.Assume("the defaults hold: ", absl::StrJoin(defaults, ", "));
}

}  // namespace

absl::StatusOr<LoadedNetwork> ParseNetwork(std::string bytes, const std::string& file,
                                           const NetworkOverrides& overrides,
                                           const ColumnNames& columns) {
  Report report(file);
  BANDWAY_ASSIGN_OR_RETURN(NetworkFile read, ReadAnyFormat(std::move(bytes), columns, report));
  if (!columns.empty() && !read.follows_columns) {
    return report.Error(0, "--columns does not apply to the format ", read.format,
                        ", which has no columns or attributes to name");
  }
  overrides.ApplyTo(read.spec);
  Normalize(read.spec);
  if (const std::optional<SpecProblem> problem = FindProblem(read.spec)) {
    return Explain(*problem, read, overrides, report);
  }
  NoteDefaults(read, overrides, report);
  WarnOfUnlikely(read.spec, report);
  BANDWAY_ASSIGN_OR_RETURN(auto network, Network::Create(std::move(read.spec)));
  if (network->component_count() > 1) {
    report.Warn("components", 0, "the network falls into ", network->component_count(),
                " parts with no link between them");
  }
  return LoadedNetwork{std::move(network), read.format, report.warnings(), report.assumptions(),
                       read.demand_records};
}

absl::StatusOr<LoadedNetwork> LoadNetwork(const std::string& file_or_name,
                                          const NetworkOverrides& overrides,
                                          const ColumnNames& columns) {
  std::vector<absl::string_view> names;
  for (const auto& [name, json] : BuiltInNetworks()) {
    names.push_back(name);
    if (name != file_or_name) continue;
    BANDWAY_ASSIGN_OR_RETURN(LoadedNetwork loaded,
                             ParseNetwork(std::string(json), file_or_name, overrides, columns));
    loaded.format = "built-in";
    loaded.assumptions.emplace_back(
        "the cities are real, but the links are synthetic and their lengths are great-circle "
        "distances");
    return loaded;
  }
  absl::StatusOr<std::string> bytes = ReadFile(file_or_name, kMaxFileBytes);
  if (absl::IsNotFound(bytes.status())) {
    return absl::NotFoundError(absl::StrCat(
        bytes.status().message(), "; the built-in networks are ", absl::StrJoin(names, " and ")));
  }
  if (!bytes.ok()) return bytes.status();
  return ParseNetwork(*std::move(bytes), file_or_name, overrides, columns);
}

}  // namespace bandway
