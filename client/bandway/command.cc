#include "client/bandway/command.h"

#include <CLI/CLI.hpp>
#include <iostream>

namespace bandway {

int RunCommandLine(CLI::App& app, const std::vector<Command>& commands, int argc, char** argv) {
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& help_or_version) {
    return app.exit(help_or_version);
  } catch (const CLI::ParseError& error) {
    const std::vector<CLI::App*> chosen = app.get_subcommands();
    const std::string name = chosen.empty() ? "bandway" : "bandway " + chosen.front()->get_name();
    std::cerr << name << ": " << error.what() << "; see '" << name << " --help'\n";
    return 2;
  }
  for (const Command& command : commands) {
    if (!command.app->parsed()) continue;
    absl::Status status = command.run();
    if (!std::cout.flush()) status.Update(absl::DataLossError("cannot write to standard output"));
    if (status.ok()) continue;
    std::cerr << "bandway " << command.app->get_name() << ": " << status.message() << '\n';
    return 1;
  }
  return 0;
}

}  // namespace bandway
