#pragma once

#include <CLI/CLI.hpp>
#include <memory>

namespace bandway {

// Lays out --help in two wrapped columns. It leaves out which flags need or exclude each other,
// since a command line that gets that wrong is told so.
std::shared_ptr<CLI::Formatter> MakeHelpFormatter();

}  // namespace bandway
