// bandway: the tool for everything but serving. Each subcommand lives in its own folder.
#include <CLI/CLI.hpp>

#include "client/bandway/command.h"
#include "client/bandway/inspect/command.h"
#include "client/bandway/load/command.h"
#include "client/bandway/map/command.h"
#include "client/bandway/plan/command.h"
#include "client/bandway/simulate/command.h"
#include "core/base/version.h"

int main(int argc, char** argv) {
  CLI::App app("Bandway's tools for waveband-switched optical networks.", "bandway");
  app.set_version_flag("--version", std::string("bandway ") + bandway::Version());
  app.require_subcommand(1);

  const std::vector<bandway::Command> commands = {
      bandway::AddInspectCommand(app),  bandway::AddLoadCommand(app),
      bandway::AddMapCommand(app),      bandway::AddPlanCommand(app),
      bandway::AddSimulateCommand(app),
  };
  return bandway::RunCommandLine(app, commands, argc, argv);
}
