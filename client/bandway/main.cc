// bandway: the tool for everything but serving. Each subcommand lives in its own folder.
#include <CLI/CLI.hpp>

#include "client/bandway/audit/command.h"
#include "client/bandway/command.h"
#include "client/bandway/inspect/command.h"
#include "client/bandway/load/command.h"
#include "client/bandway/map/command.h"
#include "client/bandway/plan/command.h"
#include "client/bandway/simulate/command.h"

constexpr char kFooter[] = R"(Examples:
  bandway inspect europe85
  bandway simulate --network europe85 --traffic zipf --requests 1024
  bandway plan --network europe85 --traffic zipf --requests 512 --output plan.json
  bandway map --snapshot plan.json --output plan.html
  bandway audit --snapshot plan.json --report audit.html
  bandway load --traffic zipf --requests 1000

Each subcommand has its own --help. The exit code is 0 for success, 1 for a failure, and 2 for a bad
command line. To operate a daemon, use bandwayctl.)";

int main(int argc, char** argv) {
  CLI::App app("Bandway's tools for waveband-switched optical networks.", "bandway");
  app.footer(kFooter);
  app.require_subcommand(1);

  const std::vector<bandway::Command> commands = {
      bandway::AddAuditCommand(app), bandway::AddInspectCommand(app),
      bandway::AddLoadCommand(app),  bandway::AddMapCommand(app),
      bandway::AddPlanCommand(app),  bandway::AddSimulateCommand(app),
  };
  return bandway::RunCommandLine(app, commands, argc, argv);
}
