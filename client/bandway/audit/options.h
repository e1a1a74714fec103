#pragma once

#include <optional>
#include <string>

#include "client/bandway/audit/data.h"
#include "client/bandway/daemons.h"

namespace bandway::audit {

struct Options {
  ConnectionOptions connection;
  double timeout_seconds = kDefaultPatienceSeconds;
  std::optional<std::string> snapshot_file;
  std::optional<Policy> policy;
  Settings settings;
  bool has_spare_db = false;  // Whether the flag was given.
  bool json = false;
  const Sheet* csv = nullptr;
  std::string csv_folder;
  std::string report_file;
};

// Declares the flags, and refuses any that would have no effect. `options` must stay in place
// until the command line is parsed.
void AddFlags(CLI::App& command, Options& options);

}  // namespace bandway::audit
