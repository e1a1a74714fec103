#include "client/bandway/simulate/sweep_charts.h"

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/bandway/simulate/chart.h"
#include "client/bandway/simulate/describe.h"
#include "client/bandway/simulate/page.h"

namespace bandway::simulation {
namespace {

// In the order in which they are preferred for telling lines apart.
enum Dimension { kPolicy, kBandSize, kTidying, kConverters, kLoad, kDimensions };
constexpr std::array<const char*, kDimensions> kNames = {"policy", "band size", "tidying",
                                                         "converters", "load"};

// The results that use bands, placed on a grid.
class Grid {
 public:
  explicit Grid(const Study& study) : study_(study) {
    for (size_t load = 0; load < study.loads.size(); ++load) {
      for (const Result& result : study.outcomes[load].results) {
        const auto& [policy, network, tidy_moves] = result.variant;
        if (policy == Policy::kMinHop) continue;
        cells_.push_back({&result,
                          {Place(kPolicy, PolicyName(policy)),
                           Place(kBandSize, absl::StrCat(network->band_size())),
                           Place(kTidying, absl::StrCat(tidy_moves, " moves a request")),
                           Place(kConverters, ConvertersLabel(*network)),
                           Place(kLoad, LoadLabel(study.loads[load]))}});
      }
    }
  }

  bool Swept(Dimension dimension) const { return values_[dimension].size() > 1; }

  std::string ChartsAgainst(Dimension x) const {
    std::string heading = absl::StrCat("Against ", kNames[x]);
    std::optional<Dimension> lines;
    Position held = {};
    for (const Dimension other : {kPolicy, kBandSize, kTidying, kConverters, kLoad}) {
      if (other == x || !Swept(other)) continue;
      if (!lines) {
        lines = other;
        continue;
      }
      held[other] = values_[other].size() - 1;
      absl::StrAppend(&heading, ", with ", Label(other, held[other]));
    }

    Chart blocking = {"Blocking", x == kConverters ? "converters at each node" : kNames[x],
                      values_[x]};
    if (x == kLoad)
      blocking = {"Blocking", study_.loads[0].traffic.erlangs ? "erlangs" : "requests"};
    Chart cost = blocking;
    cost.title = "Normalized cost";

    const size_t values = lines ? values_[*lines].size() : 1;
    const size_t shown = std::min<size_t>(values, Chart::kColours);
    for (size_t line = 0; line < shown; ++line) {
      const Dimension naming = lines.value_or(kPolicy);
      held[naming] = line == 0 ? 0 : line * (values - 1) / (shown - 1);
      const Chart::Series empty = {Label(naming, held[naming]), static_cast<int>(line)};
      Trace(x, held, blocking.series.emplace_back(empty), cost.series.emplace_back(empty));
    }
    if (x == kLoad) blocking.series.push_back(Baseline());
    return Element("h3", heading) + ToHtml({{blocking, cost}}) +
           (shown < values ? Element("p", "Some lines are left out; the table has them.", "note")
                           : "");
  }

 private:
  using Position = std::array<size_t, kDimensions>;
  struct Cell {
    const Result* result;
    Position position;
  };

  size_t Place(Dimension dimension, const std::string& value) {
    std::vector<std::string>& values = values_[dimension];
    const size_t index = std::ranges::find(values, value) - values.begin();
    if (index == values.size()) values.push_back(value);
    return index;
  }

  std::string Label(Dimension dimension, size_t index) const {
    return absl::StrCat(dimension == kBandSize ? "bands of " : "", values_[dimension][index],
                        dimension == kConverters ? " converters" : "");
  }

  double LoadAt(size_t index) const {
    const Traffic& traffic = study_.loads[index].traffic;
    return traffic.erlangs.value_or(static_cast<double>(traffic.requests));
  }

  // Adds the results that lie along `x` from `position`.
  void Trace(Dimension x, Position position, Chart::Series& blocking, Chart::Series& cost) const {
    for (const Cell& cell : cells_) {
      position[x] = cell.position[x];
      if (cell.position != position) continue;
      const double at = x == kLoad ? LoadAt(position[x]) : static_cast<double>(position[x]);
      blocking.Add(at, cell.result->blocking);
      cost.Add(at, cell.result->normalized_cost);
    }
  }

  Chart::Series Baseline() const {
    Chart::Series series = {"minhop", Chart::kGrey, Chart::Style::kDashes};
    for (size_t load = 0; load < study_.loads.size(); ++load) {
      series.Add(LoadAt(load), study_.outcomes[load].baseline.blocking);
    }
    return series;
  }

  const Study& study_;
  std::array<std::vector<std::string>, kDimensions> values_;
  std::vector<Cell> cells_;
};

}  // namespace

std::string SweepCharts(const Study& study) {
  const Grid grid(study);
  std::string html;
  for (const Dimension x : {kLoad, kBandSize, kConverters}) {
    if (grid.Swept(x)) html += grid.ChartsAgainst(x);
  }
  return html;
}

}  // namespace bandway::simulation
