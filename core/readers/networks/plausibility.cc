#include "core/readers/networks/plausibility.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/readers/networks/geography.h"
#include "core/text/unicode.h"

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

// Fibre follows roads and coasts, and a node may be placed at the centre of its town.
bool IsAbsurd(double length_km, double distance_km) {
  return length_km > 10 * distance_km + 200 || length_km < 0.75 * distance_km - 25;
}

void WarnOfLengths(const NetworkSpec& spec, Report& report) {
  const std::vector<std::optional<double>> distances = GreatCirclesKm(spec);
  std::vector<double> ratios;
  std::vector<size_t> absurd;
  for (size_t i = 0; i < distances.size(); ++i) {
    const std::optional<double> length = spec.links[i].length_km;
    if (!length || !distances[i]) continue;
    ratios.push_back(*length / std::max(*distances[i], 0.001));
    if (IsAbsurd(*length, *distances[i])) absurd.push_back(i);
  }
  if (absurd.empty()) return;
  std::ranges::sort(ratios);
  const auto are_most_within = [&](double low, double high) {
    return ratios[ratios.size() / 4] >= low && ratios[ratios.size() * 3 / 4] <= high;
  };
  const char* cause = "check the lengths, their unit and the coordinates";
  if (are_most_within(500, 5000)) cause = "the lengths may be in metres";
  if (are_most_within(0.6, 0.95)) cause = "the lengths may be in miles";
  const LinkSpec& link = spec.links[absurd.front()];
  report.Warn(
      "lengths", 0,
      absl::StrFormat("the length of link %s is %.10g km, but the coordinates of its ends "
                      "are %.0f km apart",
                      Quote(link.name), *link.length_km, *distances[absurd.front()]),
      absurd.size() == 1 ? "" : absl::StrCat(", and ", absurd.size() - 1, " more are as far off"),
      "; ", cause);
}

}  // namespace

void WarnOfUnlikely(const NetworkSpec& spec, Report& report) {
  WarnOfLengths(spec, report);
  WarnOfGrid(spec, report);
}

}  // namespace bandway
