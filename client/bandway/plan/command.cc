#include "client/bandway/plan/command.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <memory>

#include "absl/strings/str_cat.h"
#include "client/bandway/inputs.h"
#include "client/bandway/interrupts.h"
#include "client/bandway/outputs.h"
#include "client/bandway/plan/report.h"
#include "client/bandway/progress.h"
#include "client/bandway/scenario.h"
#include "core/base/threads.h"
#include "core/check/rules.h"
#include "core/check/terms.h"
#include "core/flags/values.h"
#include "core/planning/planner.h"
#include "proto/snapshot_mapping.h"

namespace bandway {
namespace {

constexpr char kFooter[] = R"(Examples:
  bandway plan --network mine.gml --demands mine.csv --seconds 60 --output plan.json
  bandway map --snapshot plan.json --output plan.html
  bandwayctl adopt plan.json
      Plan, look, and light it all at once.
  bandway plan --network mine.gml --demands mine.csv --symmetric --protection node \
    --sites-csv bill.csv --routes-csv routes.csv
      Two-way protected circuits, unless a row says otherwise, and the bill for each site.
  bandwayctl --json snapshot > now.json
  bandway plan --snapshot now.json --demands more.csv --output plan.json
      Plan around what is lit, which stays as it is.
  bandway plan --network europe85 --traffic uniform --requests 512 --moves 100000
      The same plan every time, on any machine.

Ctrl-C ends the search and keeps the best plan so far.)";

constexpr double kDefaultSeconds = 10;
constexpr int64_t kMaxLightpaths = 1'000'000;  // What a snapshot file has room for.

struct SheetFlag {
  planning::Sheet sheet;
  const char* name;
  const char* help;
};

constexpr std::array<SheetFlag, 4> kSheets = {{
    {planning::Sheet::kSites, "--sites-csv", "Write each site's ports and regenerators here"},
    {planning::Sheet::kLinks, "--links-csv", "Write the fill of each link here"},
    {planning::Sheet::kRoutes, "--routes-csv", "Write the routes here, a row for each segment"},
    {planning::Sheet::kUnplaced, "--unplaced-csv", "Write what is left out here, as demands"},
}};

struct PlanFlags {
  NetworkInput network;
  std::string snapshot_file;
  DemandsInput demands;
  CircuitFlags circuit;
  Traffic traffic;
  planning::Problem problem;  // Only its prices.
  planning::Settings settings;
  std::string output;
  std::array<std::string, kSheets.size()> sheets;
  bool json = false;
};

absl::StatusOr<planning::Problem> LoadProblem(const PlanFlags& flags) {
  planning::Problem problem = flags.problem;
  BANDWAY_ASSIGN_OR_RETURN(problem.lit, LoadLit(flags.network, flags.snapshot_file));
  const Network& network = *problem.lit.network;
  Traffic traffic = flags.traffic;
  traffic.seed = flags.settings.seed;
  BANDWAY_RETURN_IF_ERROR(SetRequests(network, flags.demands, flags.circuit, "", traffic));
  int64_t lightpaths =
      flags.demands.given() ? 0 : traffic.requests * traffic.terms->kind.lightpaths();
  for (const CircuitRequest& demand : traffic.demands)
    lightpaths += demand.terms->kind.lightpaths();
  if (lightpaths > kMaxLightpaths) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the demands come to ", WithCommas(lightpaths), " lightpaths, and a plan takes ",
        WithCommas(kMaxLightpaths),
        flags.demands.given() ? "; scale them with --total-lightpaths" : "; lower --requests"));
  }
  BANDWAY_RETURN_IF_ERROR(traffic.Check(network.node_count()));
  problem.requests.assign(traffic.demands.begin(), traffic.demands.end());
  if (flags.demands.given()) return problem;
  RequestStream stream(traffic, network.node_count());
  while (const auto arrival = stream.Next())
    problem.requests.push_back({arrival->pair, traffic.terms});
  return problem;
}

planning::Plan PlanWithProgress(const planning::Problem& problem, planning::Settings settings) {
  const int64_t total = settings.moves ? *settings.moves : std::llround(1000 * *settings.seconds);
  Progress progress("Planning", total, settings.moves ? "moves" : "ms");
  int64_t shown = 0;
  settings.on_progress = [&](double share) {
    const int64_t done = std::llround(share * static_cast<double>(total));
    progress.Advance(done - std::exchange(shown, done));
  };
  CatchInterrupts();
  return planning::MakePlan(problem, settings);
}

absl::Status RunPlan(const PlanFlags& flags) {
  std::vector<std::string> outputs(flags.sheets.begin(), flags.sheets.end());
  outputs.push_back(flags.output);
  BANDWAY_RETURN_IF_ERROR(
      CheckOutputs({flags.network.file_or_name, flags.snapshot_file, flags.demands.path}, outputs));
  BANDWAY_ASSIGN_OR_RETURN(const planning::Problem problem, LoadProblem(flags));
  planning::Settings settings = flags.settings;
  if (!settings.moves && !settings.seconds) settings.seconds = kDefaultSeconds;
  settings.interrupted = &Interrupted();
  const planning::Plan plan = PlanWithProgress(problem, settings);
  BANDWAY_CHECK(CheckRules(plan.snapshot).ok() && CheckTerms(plan.snapshot).ok());

  // The files come first, since a reader of standard output that leaves early ends the program.
  absl::Status saved;
  if (!flags.output.empty()) {
    v1::SnapshotResponse message;
    ToProto(plan.snapshot, message);
    saved = Save(flags.output, ToJson(message));
  }
  const planning::Report report(problem, plan, settings);
  for (size_t i = 0; i < kSheets.size(); ++i) {
    if (flags.sheets[i].empty()) continue;
    saved.Update(Save(flags.sheets[i], report.ToCsv(kSheets[i].sheet)));
  }
  Print(flags.json ? report.ToJson() : report.ToText());
  return saved;
}

void AddInputFlags(CLI::App& app, PlanFlags& flags) {
  flags.network.AddFlags(app);
  app.add_option("--snapshot", flags.snapshot_file, "Plan on top of this snapshot, on its network")
      ->type_name("FILE")
      ->check(NotEmpty());

  CLI::Option* demands = flags.demands.AddFlags(app);
  const auto set_pattern = [&flags](const std::string& name) {
    flags.traffic.pattern = name == "zipf" ? Pattern::kZipf : Pattern::kUniform;
  };
  CLI::Option* traffic =
      app.add_option_function<std::string>("--traffic", set_pattern,
                                           "Draw the demands as `bandway simulate` does")
          ->check(OneOf({"zipf", "uniform"}))
          ->type_name("zipf|uniform")
          ->excludes(demands);
  traffic->needs(app.add_option("--requests", flags.traffic.requests, "How many to draw")
                     ->transform(Between<int64_t>(1, kMaxLightpaths))
                     ->type_name("N")
                     ->needs(traffic));
  AddCircuitFlags(app, flags.circuit);
}

void AddSearchFlags(CLI::App& app, PlanFlags& flags) {
  planning::Settings& settings = flags.settings;
  settings.threads = DefaultThreads();
  app.add_option("--port-cost-ratio", flags.problem.port_cost_ratio,
                 "The cost of an optical port, where an OEO port costs 1 (default: 0.2)")
      ->transform(Between(0.0, 1000.0))
      ->type_name("C");
  app.add_option("--unplaced-price", flags.problem.unplaced_price,
                 "The cost of each lightpath that is left out, in OEO ports (default: 8)")
      ->transform(Between(0.0, 1e6))
      ->type_name("P");
  app.add_option("--seconds", settings.seconds,
                 "Search for so long (default: 10, unless --moves is given)")
      ->transform(Between(0.0, 1e6))
      ->type_name("T");
  app.add_option("--moves", settings.moves, "Try so many moves, which a seed repeats exactly")
      ->transform(Between<int64_t>(0, planning::kMaxMoves))
      ->type_name("N");
  app.add_option("--seed", settings.seed, "Chooses the moves, and any --traffic (default: 1)")
      ->transform(Between<uint64_t>(0, UINT64_MAX))
      ->type_name("S");
  app.add_option("--threads", settings.threads,
                 "Moves to try at once (default: one for each processor)")
      ->transform(Between(1, kMaxThreads))
      ->type_name("T");
}

}  // namespace

Command AddPlanCommand(CLI::App& app) {
  CLI::App* command =
      app.add_subcommand("plan", "Place a whole list of demands with as few ports as it can");
  command->footer(kFooter);
  const auto flags = std::make_shared<PlanFlags>();
  AddInputFlags(*command, *flags);
  AddSearchFlags(*command, *flags);
  command->add_option("-o,--output", flags->output, "Write the plan here, as a snapshot")
      ->type_name("PLAN.json")
      ->check(OutputFile());
  for (size_t i = 0; i < kSheets.size(); ++i) {
    command->add_option(kSheets[i].name, flags->sheets[i], kSheets[i].help)
        ->type_name("FILE.csv")
        ->check(OutputFile());
  }
  command->add_flag("--json", flags->json, "Print JSON instead of tables");
  command->callback([command] {
    if (command->count("--network") + command->count("--snapshot") == 0) {
      throw CLI::ValidationError("name a --network, such as europe85, or a --snapshot");
    }
    if (command->count("--demands") + command->count("--traffic") == 0) {
      throw CLI::ValidationError("give --demands FILE, or --traffic and --requests");
    }
  });
  return {command, [flags] { return RunPlan(*flags); }};
}

}  // namespace bandway
