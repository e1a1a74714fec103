#pragma once

#include "client/bandway/command.h"

namespace bandway {

// `bandway inspect`: says what a network file holds, and converts it to the native format
// or the IETF's.
Command AddInspectCommand(CLI::App& app);

}  // namespace bandway
