#include "core/readers/networks/plausibility.h"

#include <cmath>

#include "absl/strings/str_format.h"

namespace bandway {
namespace {

// The centres of the 96 channels, 50 GHz apart, that most C-band equipment tunes to begin at
// 191,300 or 191,350 GHz.
constexpr double kLowestCentreGhz = 191'300;
constexpr double kHighestCentreGhz = 196'100;

void WarnOfGrid(const NetworkSpec& spec, Report& report) {
  const auto [first, spacing] = spec.grid;
  const double width = (spec.wavelengths - 1) * spacing;
  if (first >= kLowestCentreGhz && first + width <= kHighestCentreGhz) return;
  const std::string remedy =
      kLowestCentreGhz + width <= kHighestCentreGhz
          ? absl::StrFormat("--first-channel-ghz %.10g would fit them", kLowestCentreGhz)
          : absl::StrFormat("no grid at a spacing of %.10g GHz fits more than %.0f", spacing,
                            std::floor((kHighestCentreGhz - kLowestCentreGhz) / spacing) + 1);
  report.Warn("grids", 0,
              absl::StrFormat("the channels run from %.10g to %.10g GHz, past the usual C-band of "
                              "%.10g to %.10g; %s",
                              first, first + width, kLowestCentreGhz, kHighestCentreGhz, remedy));
}

}  // namespace

void WarnOfUnlikely(const NetworkSpec& spec, Report& report) { WarnOfGrid(spec, report); }

}  // namespace bandway
