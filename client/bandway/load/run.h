#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "client/bandway/circuit_flags.h"
#include "client/bandway/connection.h"
#include "client/bandway/inputs.h"
#include "client/bandway/load/driver.h"
#include "core/traffic/traffic.h"

namespace bandway {

inline constexpr int64_t kDefaultLoadRequests = 1'000;

// The flags of `bandway load`.
struct LoadFlags {
  ConnectionOptions connection;
  DriverOptions driver;
  Traffic traffic;  // But for its length, its demands and its terms.
  DemandsInput demands;
  CircuitFlags circuit;
  std::string label;
  std::optional<int64_t> requests;
  std::optional<double> seconds;
  bool forever = false;
  std::optional<double> rate;
  bool release_at_end = false;
  bool json = false;
};

// Makes the run and prints its report. If any operation failed, so does this, after the report.
absl::Status RunLoad(const LoadFlags& flags);

}  // namespace bandway
