#include "core/readers/load_network.h"

#include <utility>

#include "core/base/file.h"
#include "core/base/status.h"
#include "core/readers/built_in/built_in.h"
#include "core/readers/limits.h"
#include "core/readers/networks/native.h"
#include "core/readers/syntax/decode.h"
#include "core/readers/syntax/json.h"

namespace bandway {

absl::StatusOr<LoadedNetwork> ParseNetwork(std::string bytes, const std::string& file,
                                           const NetworkOverrides& overrides) {
  Report report(file);
  BANDWAY_ASSIGN_OR_RETURN(const std::string text, DecodeText(std::move(bytes), report));
  BANDWAY_ASSIGN_OR_RETURN(const Tree tree, ParseJson(text, report));
  BANDWAY_ASSIGN_OR_RETURN(NetworkSpec spec, ReadNative(tree.root(), report));
  overrides.ApplyTo(spec);
  Normalize(spec);
  if (const std::optional<SpecProblem> problem = FindProblem(spec)) {
    return report.Error(LineOfProblem(tree.root(), *problem), problem->ToString());
  }
  BANDWAY_ASSIGN_OR_RETURN(auto network, Network::Create(std::move(spec)));
  return LoadedNetwork{std::move(network), "native", report.warnings(), report.assumptions()};
}

absl::StatusOr<LoadedNetwork> LoadNetwork(const std::string& file_or_name,
                                          const NetworkOverrides& overrides) {
  for (const auto& [name, json] : BuiltInNetworks()) {
    if (name == file_or_name) return ParseNetwork(std::string(json), file_or_name, overrides);
  }
  BANDWAY_ASSIGN_OR_RETURN(std::string bytes, ReadFile(file_or_name, kMaxFileBytes));
  return ParseNetwork(std::move(bytes), file_or_name, overrides);
}

}  // namespace bandway
