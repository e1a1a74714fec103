#include "core/simulation/paper_tables.h"

#include <cmath>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "core/readers/load_network.h"

namespace bandway::simulation {
namespace {

constexpr char kTablesCsv[] =
#include "paper_tables.inc"
    ;

PublishedRow ParseRow(absl::string_view line) {
  const std::vector<absl::string_view> fields = absl::StrSplit(line, ',');
  const auto number = [&](size_t field) {
    double value = 0;
    BANDWAY_CHECK(absl::SimpleAtod(fields.at(field), &value));
    return value;
  };
  const bool american = fields[0] == "aon";
  const bool zipf = fields[1] == "zipf";
  return {.table = 1 + (american ? 2 : 0) + (zipf ? 1 : 0),
          .network = american ? "america139" : "europe85",
          .pattern = zipf ? Pattern::kZipf : Pattern::kUniform,
          .requests = static_cast<int64_t>(number(2)),
          .band_size = static_cast<int>(number(3)),
          .blocking = number(4),
          .mean_hops = number(5),
          .oeo_ports = number(6),
          .ooo_ports = number(7),
          .normalized_cost = number(8)};
}

Deviation Deviate(const std::vector<ReproducedRow>& rows) {
  Deviation sum;
  for (const auto& [published, ours] : rows) {
    if (published.is_minhop()) continue;
    ++sum.rows;
    sum.blocking += std::abs(ours.blocking.mean - published.blocking);
    sum.blocking_bias += ours.blocking.mean - published.blocking;
    sum.normalized_cost += std::abs(ours.normalized_cost->mean - published.normalized_cost);
    sum.mean_hops += std::abs(ours.mean_hops->mean / published.mean_hops - 1);
    sum.oeo_ports += std::abs(ours.oeo_ports.mean / published.oeo_ports - 1);
    sum.ooo_ports += std::abs(ours.ooo_ports.mean / published.ooo_ports - 1);
  }
  for (double* figure : {&sum.blocking, &sum.blocking_bias, &sum.normalized_cost, &sum.mean_hops,
                         &sum.oeo_ports, &sum.ooo_ports}) {
    *figure /= sum.rows;
  }
  return sum;
}

}  // namespace

std::vector<PublishedRow> PublishedRows() {
  const std::vector<absl::string_view> lines =
      absl::StrSplit(kTablesCsv, '\n', absl::SkipWhitespace());
  std::vector<PublishedRow> rows;
  for (const absl::string_view line : std::span(lines).subspan(1)) rows.push_back(ParseRow(line));
  return rows;
}

Reproduction ReproduceTables(bool mid_band_drop, uint64_t seed, const Settings& settings) {
  const std::vector<PublishedRow> published = PublishedRows();
  std::vector<Experiment> experiments;
  for (const PublishedRow& row : published) {
    if (row.is_minhop()) {  // Each load's rows begin with it.
      experiments.push_back({{{.pattern = row.pattern, .requests = row.requests, .seed = seed}}});
    }
    const NetworkOverrides overrides = {.band_size = row.band_size, .mid_band_drop = mid_band_drop};
    experiments.back().variants.push_back({row.is_minhop() ? Policy::kMinHop : Policy::kWrwa,
                                           LoadNetwork(row.network, overrides).value().network});
  }

  Reproduction reproduction;
  for (const Outcome& outcome : Simulate(experiments, settings)) {
    for (const Result& result : outcome.results) {
      reproduction.rows.push_back({published[reproduction.rows.size()], result});
    }
  }
  reproduction.deviation = Deviate(reproduction.rows);
  return reproduction;
}

int64_t TableRequestsPerRun() {
  int64_t requests = 0;
  for (const PublishedRow& row : PublishedRows()) requests += row.requests;
  return requests;
}

}  // namespace bandway::simulation
