#pragma once

#include "client/bandway/command.h"

namespace bandway {

// `bandway load`: replays traffic against a daemon, and reports how it fared.
Command AddLoadCommand(CLI::App& app);

}  // namespace bandway
