#pragma once

#include "client/bandway/command.h"

namespace bandway {

// `bandway plan`: places a whole list of demands at the least cost that it can find.
Command AddPlanCommand(CLI::App& app);

}  // namespace bandway
