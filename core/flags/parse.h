#pragma once

#include <optional>

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
}

namespace bandway {

inline constexpr int kBadCommandLine = 2;  // The exit code.

// Parses a program's command line, and gives it --version. If the program is to end, this prints
// the help, the version or one line on what is wrong, and returns the exit code.
std::optional<int> ParseCommandLine(CLI::App& app, int argc, char** argv);

}  // namespace bandway
