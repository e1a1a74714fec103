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
#include "core/readers/networks/rfc8345_writer.h"

namespace bandway {
namespace {

constexpr char kFooter[] = R"(Examples:
  bandway inspect TataNld.gml
  bandway inspect links.csv --wavelengths 96 --band-size 8 --output network.json
      Convert it to the native format, which can be edited.
  bandway inspect plan.xlsx --output topology.json --format rfc8795
      Convert it for a controller that takes the IETF's topologies.
  bandway inspect europe85 --output -
      Print every node and link.
  bandway inspect germany50.xml --demands germany50.xml --wavelength-capacity 10 --json

The format is recognised by content: native JSON, GML, GraphML, SNDlib native or XML, GNPy JSON,
NetworkX node-link JSON, Net2Plan, RFC 8345, an edge list, a CSV list of links, an adjacency or
distance matrix, or an Excel workbook.)";

struct InspectFlags {
  NetworkInput network;
  DemandsInput demands;
  std::optional<std::string> output;
  std::string format = "native";
  bool json = false;
};

// Warns of what `format` cannot hold.
std::string Convert(const NetworkSpec& spec, const std::string& format) {
  if (format == "native") return WriteNative(spec);
  const WrittenNetwork written =
      WriteRfc8345(spec, format == "rfc8345" ? IetfModel::kBase : IetfModel::kTrafficEngineering);
  for (const std::string& warning : written.warnings) Warn(warning);
  return written.text;
}

absl::Status RunInspect(const InspectFlags& flags) {
  BANDWAY_ASSIGN_OR_RETURN(const LoadedNetwork loaded, flags.network.Load());
  std::optional<LoadedDemands> demands;
  if (flags.demands.given()) {
    BANDWAY_ASSIGN_OR_RETURN(demands, flags.demands.Load(*loaded.network));
  }
  if (flags.output == "-") {
    Print(Convert(loaded.network->spec(), flags.format));
    return absl::OkStatus();
  }
  if (flags.output) {
    BANDWAY_RETURN_IF_ERROR(
        CheckOutputs({flags.network.file_or_name, flags.demands.path}, {*flags.output}));
    BANDWAY_RETURN_IF_ERROR(Save(*flags.output, Convert(loaded.network->spec(), flags.format)));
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
  CLI::Option* output =
      command
          ->add_option("-o,--output", flags->output,
                       "Write the network here; \"-\" prints it instead of the summary")
          ->check(NotEmpty())
          ->type_name("FILE");
  command
      ->add_option("--format", flags->format,
                   "Of --output; rfc8795 is RFC 8345 with coordinates and risk groups")
      ->check(OneOf({"native", "rfc8345", "rfc8795"}))
      ->type_name("native|rfc8345|rfc8795")
      ->capture_default_str()
      ->needs(output);
  command->add_flag("--json", flags->json, "Print the summary as JSON");
  command->callback([flags] {
    if (!flags->json || flags->output != "-") return;
    throw CLI::ValidationError("--json and --output - both want standard output; give one");
  });
  return {command, [flags] { return RunInspect(*flags); }};
}

}  // namespace bandway
