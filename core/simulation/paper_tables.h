// Tables I to IV of Kolarov and Sengupta's paper, and the same experiments run again.
//
// The paper's two topologies are not published. europe85 and america139 stand in for them: they
// have the same numbers of nodes and links, but their links are synthetic.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/simulation/experiment.h"

namespace bandway::simulation {

struct PublishedRow {
  bool is_minhop() const { return band_size == 1; }

  int table = 0;        // 1 to 4.
  std::string network;  // The stand-in's name.
  Pattern pattern = Pattern::kUniform;
  int64_t requests = 0;
  int band_size = 0;

  double blocking = 0;
  double mean_hops = 0;
  double oeo_ports = 0;
  double ooo_ports = 0;
  double normalized_cost = 0;
};

// All 80, table by table, and within a table by requests and then band size.
std::vector<PublishedRow> PublishedRows();

struct ReproducedRow {
  PublishedRow published;
  Result ours;
};

// How far our figures are from the published ones: the mean absolute difference over the WRWA rows.
struct Deviation {
  int rows = 0;
  double blocking = 0;
  double normalized_cost = 0;
  // These three are relative to the published figure.
  double mean_hops = 0;
  double oeo_ports = 0;
  double ooo_ports = 0;
  double blocking_bias = 0;  // With its sign: positive where we block more.
};

struct Reproduction {
  std::vector<ReproducedRow> rows;  // In the order of PublishedRows().
  Deviation deviation;
};

Reproduction ReproduceTables(bool mid_band_drop, uint64_t seed, const Settings& settings);

// How many requests ReproduceTables() reports to `on_progress` for each run.
int64_t TableRequestsPerRun();

}  // namespace bandway::simulation
