// Fills europe85 by the paper's equations, as printed and with its rules enforced, and by `wrwa`
// with and without mid_band_drop, all on the same requests. docs/algorithm.md has its table.
#include <algorithm>
#include <iostream>

#include "absl/strings/str_format.h"
#include "core/readers/load_network.h"
#include "core/simulation/experiment.h"
#include "core/simulation/paper_tables.h"
#include "tests/baselines/printed_equations.h"

namespace bandway {
namespace {

using Stop = test::PrintedEquations::Stop;

constexpr int kRuns = 5;
constexpr int kRequests = 1024;

std::shared_ptr<const Network> Europe(int band_size, bool mid_band_drop = false) {
  return LoadNetwork("europe85", {.band_size = band_size, .mid_band_drop = mid_band_drop})
      .value()
      .network;
}

test::EquationsFill SumOfRuns(int band_size, Stop stop) {
  test::EquationsFill sum;
  for (int run = 0; run < kRuns; ++run) {
    const auto fill = test::FillByEquations(Europe(band_size), {.requests = kRequests}, run, stop);
    sum.placed += fill.placed;
    sum.blocked += fill.blocked;
    sum.mid_band_drops += fill.mid_band_drops;
    sum.slips += fill.slips;
    sum.conversions += fill.conversions;
    sum.counted_conversions += fill.counted_conversions;
  }
  return sum;
}

double WrwaBlocking(int band_size, bool mid_band_drop) {
  const simulation::Experiment experiment = {
      {{.requests = kRequests}}, {{simulation::Policy::kWrwa, Europe(band_size, mid_band_drop)}}};
  return simulation::Simulate({&experiment, 1}, {.runs = kRuns})[0].results[0].blocking.mean;
}

void PrintTable() {
  std::cout << absl::StrFormat("europe85, %d uniform requests, mean of %d runs\n\n", kRequests,
                               kRuns)
            << "    ------------------- blocking -------------------   ------ as printed ------\n"
               " G   paper  as printed  wrwa, drops  by rules   wrwa   dropped  slipped  counted\n";
  for (const simulation::PublishedRow& row : simulation::PublishedRows()) {
    if (row.table != 1 || row.requests != kRequests || row.is_minhop()) continue;
    const test::EquationsFill printed = SumOfRuns(row.band_size, Stop::kAsPrinted);
    std::cout << absl::StrFormat("%2d %7.2f %11.3f %12.3f %9.3f %6.3f %8.0f%% %7.0f%% %7.0f%%\n",
                                 row.band_size, row.blocking, printed.blocking(),
                                 WrwaBlocking(row.band_size, true),
                                 SumOfRuns(row.band_size, Stop::kAtPathEnd).blocking(),
                                 WrwaBlocking(row.band_size, false),
                                 100 * printed.mid_band_drops / printed.placed,
                                 100 * printed.slips / printed.placed,
                                 100 * printed.counted_conversions / printed.conversions)
              << std::flush;
  }
  std::cout << "\ndropped: lightpaths that leave in the middle of a waveband path\n"
               "slipped: lightpaths that change waveband path without a conversion\n"
               "counted: conversions that step 6 counts\n";
}

}  // namespace
}  // namespace bandway

int main() { bandway::PrintTable(); }
