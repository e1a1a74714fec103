// Reads a network in any format of docs/networks.md, which is recognised by content.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/network/network.h"
#include "core/network/overrides.h"
#include "core/readers/columns.h"

namespace bandway {

struct LoadedNetwork {
  std::shared_ptr<const Network> network;
  std::string format;  // Such as "built-in", "native" or "gml".
  // What was dropped or looks wrong, each with its file and line. Every program prints these.
  std::vector<std::string> warnings;
  // What was chosen where the file is silent. `bandway inspect` prints these.
  std::vector<std::string> assumptions;
  size_t demand_records =
      0;  // SNDlib and Net2Plan files hold demands too, which LoadDemands reads.
};

// Loads the built-in network of that name, or else the file. `overrides` apply before the network
// is checked. An error reads "file:line: cause".
absl::StatusOr<LoadedNetwork> LoadNetwork(const std::string& file_or_name,
                                          const NetworkOverrides& overrides = {},
                                          const ColumnNames& columns = {});

// The same for a file's `bytes`. `file` is its name in messages.
absl::StatusOr<LoadedNetwork> ParseNetwork(std::string bytes, const std::string& file,
                                           const NetworkOverrides& overrides = {},
                                           const ColumnNames& columns = {});

}  // namespace bandway
