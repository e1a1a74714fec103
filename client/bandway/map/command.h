#pragma once

#include "client/bandway/command.h"

namespace bandway {

// `bandway map`: writes a network and what is lit in it as one HTML page, or serves that live.
Command AddMapCommand(CLI::App& app);

}  // namespace bandway
