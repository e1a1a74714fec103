#include "client/bandway/map/command.h"

#include <unistd.h>

#include <CLI/CLI.hpp>
#include <chrono>
#include <memory>
#include <thread>

#include "client/bandway/daemons.h"
#include "client/bandway/inputs.h"
#include "client/bandway/interrupts.h"
#include "client/bandway/map/follower.h"
#include "client/bandway/map/page.h"
#include "client/bandway/map/site.h"
#include "client/bandway/outputs.h"
#include "core/base/status.h"
#include "core/flags/values.h"
#include "proto/snapshot_mapping.h"
#include "server/net/address.h"

namespace bandway {
namespace {

constexpr char kFooter[] = R"(Examples:
  bandway map --output map.html
      The daemon on this machine, as it is now.
  bandway map --snapshot backup.json --output map.html
  bandway map --network europe85 > map.html
  bandway map --serve 127.0.0.1:8080
      A live view of that daemon, at http://127.0.0.1:8080/, until Ctrl-C.

Open the page in any browser. It needs no internet, and once it is saved, no server.)";

struct MapFlags {
  ConnectionOptions connection;
  std::optional<std::string> snapshot_file;
  NetworkInput network;
  std::string output = "-";
  std::optional<std::string> serve;
  double timeout_seconds = kDefaultPatienceSeconds;
};

absl::StatusOr<std::string> PageOf(const v1::SnapshotResponse& message, absl::string_view source) {
  absl::StatusOr<Snapshot> snapshot = FromProto(message);
  if (!snapshot.ok()) return WithContext(snapshot.status(), source);
  return MapPage(*std::move(snapshot), message.revision());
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
  BANDWAY_ASSIGN_OR_RETURN(const auto message, daemons.Snapshot({}, flags.timeout_seconds));
  return PageOf(message, daemons.current().target());
}

absl::Status CheckOutput(const MapFlags& flags) {
  if (flags.output != "-") {
    return CheckOutputs({flags.snapshot_file.value_or(flags.network.file_or_name)}, {flags.output});
  }
  if (isatty(STDOUT_FILENO) == 0) return absl::OkStatus();
  return absl::InvalidArgumentError("the map is a web page; save it with --output map.html");
}

absl::Status ServeMap(const MapFlags& flags) {
  BANDWAY_ASSIGN_OR_RETURN(auto address, ListenAddress::Resolve("--serve", *flags.serve));
  if (!address.is_loopback()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "--serve: ", address.ToString(),
        " is not a loopback address, and the map has no access control; use 127.0.0.1, and "
        "reach it from elsewhere through a tunnel, as with ssh -L"));
  }
  BANDWAY_ASSIGN_OR_RETURN(FileDescriptor socket, address.Listen());
  LiveMap map;
  BANDWAY_ASSIGN_OR_RETURN(const auto follower,
                           Follower::Start(flags.connection, flags.timeout_seconds, map));
  const auto server =
      HttpServer::Start(std::move(socket), MapSite(map, ParseAddress(*flags.serve)->host));
  CatchInterrupts();
  Print(absl::StrCat("The live map is at http://", address.ToString(), "/\n"));
  while (!Interrupted()) std::this_thread::sleep_for(std::chrono::milliseconds(50));
  return absl::OkStatus();
}

absl::Status RunMap(const MapFlags& flags) {
  if (flags.serve) return ServeMap(flags);
  BANDWAY_RETURN_IF_ERROR(CheckOutput(flags));
  BANDWAY_ASSIGN_OR_RETURN(const std::string page, MakePage(flags));
  if (flags.output != "-") return Save(flags.output, page);
  PrintData(page);
  return absl::OkStatus();
}

}  // namespace

Command AddMapCommand(CLI::App& app) {
  CLI::App* command =
      app.add_subcommand("map", "Draw a daemon, a saved snapshot or a network as a web page");
  command->footer(kFooter);
  const auto flags = std::make_shared<MapFlags>();
  CLI::Option* output =
      command->add_option("-o,--output", flags->output, "Write here instead of to standard output")
          ->check(NotEmpty())
          ->type_name("FILE");
  CLI::Option* snapshot =
      command->add_option("--snapshot", flags->snapshot_file, "A saved snapshot, as JSON")
          ->check(NotEmpty())
          ->type_name("FILE");
  CLI::Option* network = flags->network.AddFlags(*command)->excludes(snapshot);
  command
      ->add_option("--serve", flags->serve,
                   "Serve a live view of the daemon on this loopback address; port 0 picks one")
      ->check(AddressToListenOn())
      ->type_name("HOST:PORT")
      ->excludes(output, snapshot, network);
  for (CLI::Option* option : AddConnectionFlags(*command, flags->connection)) {
    option->excludes(snapshot, network);
  }
  command
      ->add_option(
          "--timeout", flags->timeout_seconds,
          "Retry for this long while no daemon serves; a live view, once begun, never gives up")
      ->transform(Between(1e-3, 86'400.0))
      ->type_name("SECONDS")
      ->capture_default_str()
      ->group("Connection")
      ->excludes(snapshot, network);
  command->callback([flags, snapshot, network] {
    if (snapshot->empty() && network->empty()) CheckConnectionFlags(flags->connection);
  });
  return {command, [flags] { return RunMap(*flags); }};
}

}  // namespace bandway
