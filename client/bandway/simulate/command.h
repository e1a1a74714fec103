#pragma once

#include "client/bandway/command.h"

namespace bandway {

// `bandway simulate`: runs traffic through the daemon's own core, with no RPC in between.
Command AddSimulateCommand(CLI::App& app);

}  // namespace bandway
