#include "client/bandway/simulate/command.h"

#include <CLI/CLI.hpp>
#include <memory>

#include "client/bandway/outputs.h"
#include "client/bandway/simulate/data.h"
#include "client/bandway/simulate/describe.h"
#include "client/bandway/simulate/options.h"
#include "client/bandway/simulate/paper.h"
#include "client/bandway/simulate/report.h"
#include "client/bandway/simulate/study.h"
#include "proto/network_mapping.h"
#include "proto/snapshot_mapping.h"

namespace bandway {
namespace {

using simulation::Options;

constexpr const char* kFooter =
    R"(A flag shown with ",..." takes a list, and every combination is simulated on the same requests.

Examples:
  bandway simulate --network europe85 --traffic zipf --requests 1024 --runs 10
      Fill a network, ten times over.
  bandway simulate --network mine.gml --demands mine.csv --runs 20 --advise --report advice.html
      Which band size suits my traffic, and how many converters does each node need?
  bandway simulate --network europe85 --traffic uniform --requests 20000 --runs 5 \
    --erlangs 300,450,600 --band-size 2,4,8 --converters 8,32,unlimited --csv
      Sweep load, band size and converters, with lightpaths coming and going.
  bandway simulate --network europe85 --traffic zipf --requests 200 --symmetric --protection node
      Ask for two-way circuits, each with a backup that shares no node on the way.
  bandway simulate --network europe85 --traffic uniform --requests 10000 --erlangs 800 \
    --policy balanced --tidy-moves 0.6 --report tidy.html
      What would hitless moves save, as the network ages?
  bandway simulate --snapshot now.json --demands next-year.csv --runs 20
      Will next year's demands fit beside what is lit?
  bandway simulate --paper-tables
      Reproduce the paper.)";

// Standard output comes first, so that a file that cannot be written loses no result.
template <typename Results>
absl::Status Present(const Options& options, const Results& results) {
  if (options.csv && !options.json) {
    PrintData(simulation::ToCsv(results));
  } else {
    Print(options.json ? simulation::ToJson(results) : simulation::ToText(results));
  }
  if (options.report_file.empty()) return absl::OkStatus();
  return Save(options.report_file, simulation::ToHtml(results));
}

absl::Status RunSimulate(const Options& options) {
  BANDWAY_RETURN_IF_ERROR(
      CheckOutputs({options.network.file_or_name, options.start_file, options.demands.path},
                   {options.report_file, options.snapshot_file, options.advised_network_file}));
  if (options.paper_tables) return Present(options, simulation::CompareWithPaper(options));

  BANDWAY_ASSIGN_OR_RETURN(const simulation::Study study, simulation::RunStudy(options));
  absl::Status status = Present(options, study);
  if (!options.snapshot_file.empty()) {
    v1::SnapshotResponse message;
    ToProto(*study.outcomes.front().results.front().final_state, message);
    status.Update(Save(options.snapshot_file, ToJson(message)));
  }
  if (!options.advised_network_file.empty()) {
    v1::Network message;
    ToProto(study.advice.front().advised().variant.network->spec(), message);
    status.Update(Save(options.advised_network_file, ToJson(message)));
  }
  return status;
}

}  // namespace

Command AddSimulateCommand(CLI::App& app) {
  CLI::App* command = app.add_subcommand(
      "simulate", "Simulate traffic on a network; compare band sizes, loads and converters");
  command->footer(kFooter);
  const auto options = std::make_shared<Options>();
  simulation::AddFlags(*command, *options);
  return {command, [options] { return RunSimulate(*options); }};
}

}  // namespace bandway
