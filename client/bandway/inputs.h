// The files that subcommands read: their flags, and loading them. Loading prints any warnings to
// standard error. Each object must stay in place from AddFlags until the command line is parsed.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "client/bandway/command.h"
#include "core/network/overrides.h"
#include "core/readers/demands.h"
#include "core/readers/load_network.h"

namespace CLI {  // NOLINT(readability-identifier-naming)
class Option;
}

namespace bandway {

struct NetworkInput {
  // Declares the option of these `names`, and the flags that override its network. Returns the
  // former.
  CLI::Option* AddFlags(CLI::App& app, const std::string& names = "--network");
  absl::StatusOr<LoadedNetwork> Load() const;

  std::string file_or_name;
  NetworkOverrides overrides;
  ColumnNames columns;
};

struct DemandsInput {
  // Declares --demands, and the flags that say how to read it. Returns the former.
  CLI::Option* AddFlags(CLI::App& app);
  bool given() const { return !path.empty(); }
  absl::StatusOr<LoadedDemands> Load(const Network& network) const;

  std::string path;
  DemandOptions options;
  ColumnNames columns;
};

}  // namespace bandway
