#include "client/bandway/command.h"

#include <CLI/CLI.hpp>
#include <iostream>

#include "core/flags/parse.h"
#include "core/text/printable.h"

namespace bandway {

int RunCommandLine(CLI::App& app, const std::vector<Command>& commands, int argc, char** argv) {
  if (const std::optional<int> exit_code = ParseCommandLine(app, argc, argv)) return *exit_code;
  for (const Command& command : commands) {
    if (!command.app->parsed()) continue;
    absl::Status status = command.run();
    if (!std::cout.flush()) status.Update(absl::DataLossError("cannot write to standard output"));
    if (status.ok()) continue;
    std::cerr << "bandway " << command.app->get_name() << ": " << Printable(status.message())
              << '\n';
    return 1;
  }
  return 0;
}

}  // namespace bandway
