#pragma once

#include "client/bandway/command.h"

namespace bandway {

// `bandway map`: writes a network and what is lit in it as one HTML page.
Command AddMapCommand(CLI::App& app);

}  // namespace bandway
