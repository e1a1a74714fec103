// What `bandway load` prints. docs/load.md defines each figure.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "bandway/v1/service.pb.h"
#include "client/bandway/load/driver.h"
#include "client/bandway/load/tally.h"
#include "core/traffic/traffic.h"

namespace bandway {

struct LoadReport {
  std::string target;
  Traffic traffic;
  std::optional<double> rate;
  DriverOptions options;
  Tally tally;
  bool interrupted = false;
  // The daemon just after the run. Absent for pings, and if it could not be asked.
  std::optional<v1::GetStatusResponse> daemon;
  std::optional<int64_t> released_at_end;
};

std::string ToText(const LoadReport& report);
std::string ToJson(const LoadReport& report);

// One line on a run that is under way.
std::string ProgressLine(const Tally& tally, bool ping);

// Several lines that show where a lightpath goes, on which wavelengths, and where it is converted.
std::string Describe(const v1::Lightpath& lightpath);

}  // namespace bandway
