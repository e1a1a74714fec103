#include "client/bandway/map/command.h"

#include <unistd.h>

#include <CLI/CLI.hpp>
#include <filesystem>
#include <iostream>
#include <memory>

#include "absl/strings/str_cat.h"
#include "client/bandway/daemons.h"
#include "client/bandway/inputs.h"
#include "client/bandway/map/page.h"
#include "core/base/file.h"
#include "core/base/status.h"
#include "core/text/unicode.h"
#include "proto/snapshot_mapping.h"

namespace bandway {
namespace {

constexpr char kFooter[] = R"(Examples:
  bandway map --output map.html
      The daemon on this machine, as it is now.
  bandway map --snapshot backup.json --output map.html
  bandway map --network europe85 > map.html

Open the page in any browser. It needs no server and no internet.)";

struct MapFlags {
  ConnectionOptions connection;
  std::optional<std::string> snapshot_file;
  NetworkInput network;
  std::optional<std::string> output;
};

absl::StatusOr<std::string> PageOf(const v1::SnapshotResponse& message, absl::string_view source) {
  const absl::StatusOr<Snapshot> snapshot = FromProto(message);
  if (!snapshot.ok()) return WithContext(snapshot.status(), source);
  return MapPage(*snapshot, message.revision());
}

absl::StatusOr<std::string> MakePage(const MapFlags& flags) {
  if (!flags.network.file_or_name.empty()) {
    BANDWAY_ASSIGN_OR_RETURN(const LoadedNetwork loaded, flags.network.Load());
    return MapPage({loaded.network}, std::nullopt);
  }
  if (flags.snapshot_file) {
    BANDWAY_ASSIGN_OR_RETURN(const auto message, ReadSnapshotFile(*flags.snapshot_file));
    return PageOf(message, *flags.snapshot_file);
  }
  BANDWAY_ASSIGN_OR_RETURN(Daemons daemons, Daemons::Open(flags.connection));
  BANDWAY_ASSIGN_OR_RETURN(const auto message, daemons.Snapshot({}, kDefaultPatienceSeconds));
  return PageOf(message, daemons.current().target());
}

absl::Status CheckOutput(const MapFlags& flags) {
  if (!flags.output) {
    if (isatty(STDOUT_FILENO) == 0) return absl::OkStatus();
    return absl::InvalidArgumentError("the map is a web page; save it with --output map.html");
  }
  const std::string input = flags.snapshot_file.value_or(flags.network.file_or_name);
  std::error_code one_is_missing;
  if (!std::filesystem::equivalent(input, *flags.output, one_is_missing)) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("--output would replace the input ", Quote(input), "; name another file"));
}

absl::Status RunMap(const MapFlags& flags) {
  BANDWAY_RETURN_IF_ERROR(CheckOutput(flags));
  BANDWAY_ASSIGN_OR_RETURN(const std::string page, MakePage(flags));
  if (flags.output) return WriteFile(*flags.output, page);
  std::cout << page;
  return absl::OkStatus();
}

}  // namespace

Command AddMapCommand(CLI::App& app) {
  CLI::App* command =
      app.add_subcommand("map", "Draw a daemon, a saved snapshot or a network as a web page");
  command->footer(kFooter);
  const auto flags = std::make_shared<MapFlags>();
  command->add_option("-o,--output", flags->output, "Write here instead of to standard output")
      ->type_name("FILE");
  CLI::Option* snapshot =
      command->add_option("--snapshot", flags->snapshot_file, "A saved snapshot, as JSON")
          ->type_name("FILE");
  const size_t before_network = command->get_options().size();
  CLI::Option* network = flags->network.AddFlags(*command)->required(false)->excludes(snapshot);
  const std::vector<CLI::Option*> options = command->get_options();
  for (CLI::Option* override : std::span(options).subspan(before_network + 1)) {
    override->needs(network);
  }
  for (CLI::Option* option : AddConnectionFlags(*command, flags->connection)) {
    option->excludes(snapshot, network);
  }
  return {command, [flags] { return RunMap(*flags); }};
}

}  // namespace bandway
