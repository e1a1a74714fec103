#include "client/bandway/simulate/report.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/bandway/progress.h"
#include "client/bandway/simulate/chart.h"
#include "client/bandway/simulate/describe.h"
#include "client/bandway/simulate/page.h"
#include "client/bandway/simulate/sweep_charts.h"
#include "client/bandway/simulate/tidying.h"

namespace bandway::simulation {
namespace {

constexpr size_t kNodesShownUnfolded = 15;
constexpr int kTargetColour = 1;

constexpr std::array<std::pair<const char*, const char*>, 10> kTerms = {{
    {"Band size (G)", "The wavelengths that a node switches optically as one unit."},
    {"Converter", "Takes a lightpath from one waveband path to the next. It has two OEO ports."},
    {"Ordinary ROADM network",
     "The same fibres, requests and limits with bands of 1: each wavelength is switched optically "
     "by itself, and regenerated only where it must be. Converters are unlimited."},
    {"minhop",
     "The paper's baseline: the same fibres and requests, with no bands and a conversion at every "
     "node on the way."},
    {"Blocking",
     "The share of requests that could not be placed. A request for a two-way or protected circuit "
     "gets all its lightpaths or none."},
    {"Mean hops",
     "The links that a placed lightpath crosses, on average. A backup counts as a lightpath."},
    {"Ports",
     "OEO ports are two for each conversion. Optical ports are two for each node that a "
     "waveband path passes through. Both count what is in use: at the end of a fill, or "
     "on average over time."},
    {"Normalized cost", "The cost of those ports, as a share of what minhop's cost."},
    {"Cost a lightpath",
     "The same cost, in OEO ports, over the lightpaths carried. Unlike the "
     "normalized cost, it does not fall merely because more is blocked."},
    {"How converters are sized",
     "Each node gets a share of the most that it used at once when they "
     "were unlimited. Shares from none to all are simulated on the same "
     "requests, and the least that meets the target is advised."},
}};

std::string Card(absl::string_view title, absl::string_view figure, absl::string_view remark) {
  return absl::StrCat("<div class=\"card\">", Element("span", title), Element("b", figure),
                      Element("span", remark), "</div>\n");
}

std::string Cards(const Advice& advice, const Settings& settings) {
  const Result& advised = advice.advised();
  const Network& network = *advised.variant.network;
  const int decimals = BlockingDecimals({advised, advice.roadm}) - 2;
  const std::optional<double> against_roadm = advice.CostAgainstRoadm(settings.port_cost_ratio);
  const auto percent = [](double share, int digits) { return Fixed(100 * share, digits) + "%"; };
  return absl::StrCat(
      "<div class=\"cards\">",
      Card("Band size", absl::StrCat(network.band_size()),
           Counted(network.bands(), "band") + " a fibre"),
      Card("Converters", WithCommas(*TotalConverters(network)),
           absl::StrCat("at ", NodeTable(advice).rows.size(), " of ",
                        Counted(network.node_count(), "node"))),
      Card("Blocking", percent(advised.blocking.mean, decimals),
           percent(advice.roadm.blocking.mean, decimals) + " with bands of 1"),
      Card("Cost of ports", against_roadm ? percent(*against_roadm, 0) : "-",
           against_roadm ? "of an ordinary ROADM network's" : "a ROADM network needs none"),
      Card("Cost of ports",
           advised.normalized_cost ? percent(advised.normalized_cost->mean, 0) : "-",
           advised.normalized_cost ? "of a network that regenerates at every node"
                                   : "none are needed, even to regenerate at every node"),
      "</div>\n");
}

Chart::Series Level(std::string name, int colour, double from, double to, double level) {
  return {std::move(name), colour, Chart::Style::kDashes, {{from, {level}}, {to, {level}}}};
}

std::string BandSizeCharts(const Advice& advice) {
  Chart blocking = {"Blocking", "band size"};
  Chart::Series blocked = {"with unlimited converters"};
  Chart::Series costs = blocked;
  for (const Result& result : advice.band_sizes.results) {
    const auto x = static_cast<double>(blocking.categories.size());
    blocking.categories.push_back(absl::StrCat(result.variant.network->band_size()));
    blocked.Add(x, result.blocking, &result == &advice.unlimited());
    costs.Add(x, result.cost_per_lightpath, &result == &advice.unlimited());
  }
  const double end = static_cast<double>(blocking.categories.size()) - 0.5;
  blocking.series = {Level("blocking target", kTargetColour, -0.5, end, advice.blocking_target),
                     blocked};
  return ToHtml(
      {{blocking, {"Cost a lightpath, in OEO ports", "band size", blocking.categories, {costs}}}});
}

std::string ConverterCharts(const Advice& advice) {
  const char* x_title = "converters installed, at all nodes together";
  Chart::Series blocked = {
      absl::StrCat("bands of ", advice.advised().variant.network->band_size())};
  Chart::Series used = blocked;
  for (const Result& trial : advice.converter_trials) {
    const auto x = static_cast<double>(*TotalConverters(*trial.variant.network));
    blocked.Add(x, trial.blocking, &trial == &advice.advised());
    const auto& [mean, ci95] = trial.oeo_ports;
    used.Add(x, Estimate{mean / 2, ci95 ? std::optional(*ci95 / 2) : std::nullopt},
             &trial == &advice.advised());
  }
  const Chart::Series target =
      Level("blocking target", kTargetColour, 0, blocked.points.back().x, advice.blocking_target);
  return ToHtml(
      {{{"Blocking", x_title, {}, {target, blocked}}, {"Converters in use", x_title, {}, {used}}}});
}

std::string NodeTables(const Advice& advice) {
  Table first = NodeTable(advice);
  if (first.rows.empty()) return "";
  if (first.rows.size() <= kNodesShownUnfolded) return first.ToHtml();
  const Table rest = {first.columns, {first.rows.begin() + kNodesShownUnfolded, first.rows.end()}};
  first.rows.resize(kNodesShownUnfolded);
  return first.ToHtml() +
         Folded(Counted(rest.rows.size(), "more node") + " with converters", rest.ToHtml());
}

std::string Reasons(const Advice& advice) {
  std::string html =
      Element("h3", "Which band size suits it?") + Element("p", BandSizeVerdict(advice));
  if (advice.band_sizes.results.size() > 1) html += BandSizeCharts(advice);
  absl::StrAppend(&html, BandSizeTable(advice).ToHtml(),
                  Element("h3", "How many converters does each node need?"),
                  Element("p", ConverterVerdict(advice)), NodeTables(advice));
  if (advice.converter_trials.size() == 1) return html;
  return html + ConverterCharts(advice) +
         Folded("These trials as a table", ConverterTrialTable(advice).ToHtml());
}

// The heaviest load in full, since a network is built for that, and the others folded.
std::string AdviceSection(const Study& study) {
  const std::string heading =
      absl::StrCat("Advice for ", LoadLabel(study.loads.back()), ", under ",
                   PolicyName(study.advice.back().advised().variant.policy));
  std::string html =
      Element("h2", heading) + Cards(study.advice.back(), study.options.settings) +
      Element("p", absl::StrCat(CostVerdict(study.advice.back(), study.options.settings), " ",
                                DescribeLimits(*study.network, study.loads.back().traffic.kind())));
  for (const std::string& caveat : Caveats(study)) html += Element("p", caveat, "warning");
  html += Reasons(study.advice.back());
  if (study.loads.size() == 1) return html;
  html += Element("h2", "Advice for each load") + AdviceTable(study).ToHtml();
  for (size_t i = 0; i + 1 < study.loads.size(); ++i) {
    html += Folded("Details for " + LoadLabel(study.loads[i]), Reasons(study.advice[i]));
  }
  return html;
}

}  // namespace

std::string ToHtml(const Study& study) {
  std::string html = Element("p", absl::StrJoin(DescribeSetup(study), " "), "note");
  for (const std::string& warning : study.warnings)
    html += Element("p", "Warning: " + warning + ".", "warning");
  if (!study.advice.empty()) html += AdviceSection(study);
  if (study.tidying)
    html += TidyingSection(study.loads.back(), *study.tidying, study.options.settings);

  if (!study.options.advise || study.loads.size() > 1) {  // Or else the advice has shown it all.
    absl::StrAppend(&html, Element("h2", study.is_sweep() ? "The sweep" : "The network as given"),
                    SweepCharts(study), study.is_sweep() ? Element("h3", "All figures") : "",
                    ResultsTable(study).ToHtml());
  }
  if (study.options.settings.run_options.explain_blocks) {
    html +=
        Element("h3", "Blocked requests in a run, by reason") + BlockReasonsTable(study).ToHtml();
  }
  html += Element("h2", "Terms") + "<dl>";
  for (const auto& [term, meaning] : kTerms) html += Element("dt", term) + Element("dd", meaning);
  return Page((study.advice.empty() ? "Simulation of " : "Band size and converters for ") +
                  study.network_name,
              html + "</dl>\n");
}

}  // namespace bandway::simulation
