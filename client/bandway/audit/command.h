#pragma once

#include "client/bandway/command.h"

namespace bandway {

// `bandway audit`: what cuts and growth would do to a daemon or a snapshot.
Command AddAuditCommand(CLI::App& app);

}  // namespace bandway
