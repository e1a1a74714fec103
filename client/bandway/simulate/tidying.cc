#include "client/bandway/simulate/tidying.h"

#include <algorithm>
#include <optional>

#include "absl/strings/str_cat.h"
#include "client/bandway/simulate/chart.h"
#include "client/bandway/simulate/describe.h"
#include "client/bandway/simulate/page.h"

namespace bandway::simulation {
namespace {

// The OEO ports that each move of `more` saves, beyond those of `fewer`. It reckons with the
// lightpaths of `more` in both, so that carrying more of them does not count as a loss.
std::optional<double> SavedByEachMove(const Load& load, const Result& fewer, const Result& more,
                                      const Settings& settings) {
  // Under churn, the requests of one mean holding time.
  const double requests = load.traffic.erlangs.value_or(static_cast<double>(load.traffic.requests));
  const double moves = requests * (more.moves_per_request.mean - fewer.moves_per_request.mean);
  const double before = fewer.cost_per_lightpath.value_or(Estimate()).mean;
  const double after = more.cost_per_lightpath.value_or(Estimate()).mean;
  if (moves <= 0 || after <= 0) return std::nullopt;
  const double cost = more.oeo_ports.mean + settings.port_cost_ratio * more.ooo_ports.mean;
  return cost * (before / after - 1) / moves;
}

std::string TidyingVerdict(const Load& load, const Outcome& curve, const Settings& settings) {
  const Result& none = curve.results.front();
  const Result& most = curve.results.back();
  const std::optional<double> saved = SavedByEachMove(load, none, most, settings);
  if (!saved) return "No move was made, or no ports are left to pay for.";
  const int decimals = BlockingDecimals({none, most});
  return absl::StrCat("With ", Fixed(most.moves_per_request.mean, 2),
                      " hitless moves for each request, a lightpath costs ",
                      Fixed(most.cost_per_lightpath->mean, 2), " OEO ports in place of ",
                      Fixed(none.cost_per_lightpath.value_or(Estimate()).mean, 2),
                      ", and blocking goes from ", Fixed(none.blocking.mean, decimals), " to ",
                      Fixed(most.blocking.mean, decimals), ". On average a move saves ",
                      Fixed(*saved, 1), " OEO ports",
                      load.traffic.erlangs ? " for one mean holding time." : ".");
}

}  // namespace

std::string TidyingSection(const Load& load, const Outcome& curve, const Settings& settings) {
  const Variant& variant = curve.results.front().variant;
  const std::string setup =
      absl::StrCat(PolicyName(variant.policy), ", bands of ", variant.network->band_size());
  Chart::Series cost = {setup};
  Chart::Series blocking = {setup};
  Chart::Series saving = {setup};
  Table table = {{{"moves allowed"},
                  {"moves made"},
                  {"cost a lightpath"},
                  {"blocking"},
                  {"saved by each further move"}}};
  const int decimals = BlockingDecimals(curve.results);
  const Result* fewer = &curve.results.front();
  for (const Result& result : curve.results) {
    const double moves = result.moves_per_request.mean;
    const std::optional<double> saved = SavedByEachMove(load, *fewer, result, settings);
    cost.Add(moves, result.cost_per_lightpath);
    blocking.Add(moves, result.blocking);
    if (saved) saving.Add(moves, Estimate{std::max(*saved, 0.0)});
    table.rows.push_back({{absl::StrCat(result.variant.tidy_moves), Fixed(moves, 2),
                           Fixed(result.cost_per_lightpath, 2), Fixed(result.blocking, decimals),
                           saved ? Fixed(*saved, 1) : "-"}});
    fewer = &result;
  }
  Chart::Series baseline = {"minhop", Chart::kGrey, Chart::Style::kDashes};
  for (const double moves : {0.0, blocking.points.back().x}) {
    baseline.Add(moves, Estimate{curve.baseline.blocking.mean});
  }

  const char* x_title = "moves made for each request";
  return absl::StrCat(
      Element("h2", absl::StrCat("What tidying buys at ", LoadLabel(load), ", under ", setup)),
      Element("p", TidyingVerdict(load, curve, settings)),
      ToHtml({{{"Cost a lightpath, in OEO ports", x_title, {}, {cost}},
               {"OEO ports saved by each further move", x_title, {}, {saving}},
               {"Blocking", x_title, {}, {blocking, baseline}}}}),
      table.ToHtml());
}

}  // namespace bandway::simulation
