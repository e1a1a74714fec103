#pragma once

#include <functional>
#include <vector>

#include "absl/status/status.h"

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
}

namespace bandway {

// A subcommand of `bandway`. Each has an `AddXCommand(CLI::App&)` that declares its flags.
struct Command {
  CLI::App* app;
  // Runs it, once its flags are parsed. An error is printed as the program's one message.
  std::function<absl::Status()> run;
};

// Parses the command line and runs the command that it names. Returns the exit code: 0 for success,
// 1 for a failure, and 2 for a command line that makes no sense.
int RunCommandLine(CLI::App& app, const std::vector<Command>& commands, int argc, char** argv);

}  // namespace bandway
