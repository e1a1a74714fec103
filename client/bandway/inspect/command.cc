#include "client/bandway/inspect/command.h"

#include <CLI/CLI.hpp>
#include <memory>
#include <optional>
#include <string>

#include "client/bandway/inputs.h"
#include "client/bandway/inspect/summary.h"
#include "client/bandway/outputs.h"
#include "core/base/status.h"
#include "core/flags/values.h"
#include "core/readers/networks/native.h"

namespace bandway {
namespace {

constexpr char kFooter[] = R"(Examples:
  bandway inspect TataNld.gml
  bandway inspect links.csv --wavelengths 96 --band-size 8 --output network.json
      Convert it to the native format, which can be edited.
  bandway inspect europe85 --output -
      Print every node and link.
  bandway inspect germany50.xml --demands germany50.xml --wavelength-capacity 10 --json

The format is recognised by content: native JSON, GML, GraphML, SNDlib native or XML, GNPy JSON,
NetworkX node-link JSON, an edge list, or a CSV list of links.)";

struct InspectFlags {
  NetworkInput network;
  DemandsInput demands;
  std::optional<std::string> output;
  bool json = false;
};

absl::Status RunInspect(const InspectFlags& flags) {
  BANDWAY_ASSIGN_OR_RETURN(const LoadedNetwork loaded, flags.network.Load());
  std::optional<LoadedDemands> demands;
  if (flags.demands.given()) {
    BANDWAY_ASSIGN_OR_RETURN(demands, flags.demands.Load(*loaded.network));
  }
  if (flags.output == "-") {
    Print(WriteNative(loaded.network->spec()));
    return absl::OkStatus();
  }
  if (flags.output) {
    BANDWAY_RETURN_IF_ERROR(
        CheckOutputs({flags.network.file_or_name, flags.demands.path}, {*flags.output}));
    BANDWAY_RETURN_IF_ERROR(Save(*flags.output, WriteNative(loaded.network->spec())));
  }
  Print(flags.json ? SummaryJson(loaded, demands) : SummaryText(loaded, demands));
  return absl::OkStatus();
}

}  // namespace

Command AddInspectCommand(CLI::App& app) {
  CLI::App* command = app.add_subcommand(
      "inspect", "Say what a network file holds and what was assumed, or convert it");
  command->footer(kFooter);
  const auto flags = std::make_shared<InspectFlags>();
  flags->network.AddFlags(*command, "NETWORK,--network")->required();
  flags->demands.AddFlags(*command);
  command
      ->add_option("-o,--output", flags->output,
                   "Write the network here as native JSON; \"-\" prints it instead of the summary")
      ->check(NotEmpty())
      ->type_name("FILE");
  command->add_flag("--json", flags->json, "Print the summary as JSON");
  command->callback([flags] {
    if (!flags->json || flags->output != "-") return;
    throw CLI::ValidationError("--json and --output - both want standard output; give one");
  });
  return {command, [flags] { return RunInspect(*flags); }};
}

}  // namespace bandway
