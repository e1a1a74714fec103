#include "client/bandway/simulate/paper.h"

#include <algorithm>
#include <array>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/bandway/progress.h"
#include "client/bandway/simulate/chart.h"
#include "client/bandway/simulate/describe.h"
#include "client/bandway/simulate/page.h"
#include "client/bandway/simulate/table.h"

namespace bandway::simulation {
namespace {

constexpr std::array kNumerals = {"I", "II", "III", "IV"};
constexpr const char* kTitle = "Kolarov and Sengupta's Tables I to IV, reproduced";
constexpr const char* kSummaryTitle = "Mean absolute difference from the paper, over its WRWA rows";
constexpr const char* kStandIns =
    "The paper's two networks are not published. europe85 and america139 stand in for them: the "
    "cities are real, but the links are synthetic, and were chosen to match only the paper's "
    "minhop rows for uniform traffic.";

struct Figure {
  const char* name;
  int decimals;
  double PublishedRow::* published;
  Estimate (*ours)(const Result&);
};

constexpr std::array<Figure, 5> kFigures = {{
    {"blocking", 2, &PublishedRow::blocking, [](const Result& r) { return r.blocking; }},
    {"mean hops", 2, &PublishedRow::mean_hops, [](const Result& r) { return *r.mean_hops; }},
    {"OEO ports", 0, &PublishedRow::oeo_ports, [](const Result& r) { return r.oeo_ports; }},
    {"optical ports", 0, &PublishedRow::ooo_ports, [](const Result& r) { return r.ooo_ports; }},
    {"normalized cost", 2, &PublishedRow::normalized_cost,
     [](const Result& r) { return *r.normalized_cost; }},
}};

std::string Key(const PaperComparison& comparison) {
  return absl::StrCat(
      "Each figure is shown as published, then as ours with mid_band_drop on, and off: the mean "
      "of ",
      Counted(comparison.options.settings.runs, "run"), " from seed ", comparison.options.seed,
      ". G is the band size; 1 is the minhop baseline, which has no bands.");
}

std::string Caption(const PaperComparison& comparison, int number) {
  const auto& rows = comparison.with_drops.rows;
  const PublishedRow& row = std::ranges::find(rows, number, [](const ReproducedRow& one) {
                              return one.published.table;
                            })->published;
  return absl::StrCat("Table ", kNumerals[number - 1], ": ", row.network, ", ",
                      row.pattern == Pattern::kZipf ? "Zipf" : "uniform", " traffic");
}

Table SideBySide(const PaperComparison& comparison, int number) {
  Table table = {{{"requests"}, {"G"}}};
  for (const Figure& figure : kFigures) {
    for (const char* title : {"paper", "on", "off"}) table.columns.push_back({title, figure.name});
  }
  for (size_t i = 0; i < comparison.with_drops.rows.size(); ++i) {
    const auto& [published, on] = comparison.with_drops.rows[i];
    if (published.table != number) continue;
    Table::Row row = {.cells = {WithCommas(published.requests), absl::StrCat(published.band_size)},
                      .starts_section = published.is_minhop()};
    for (const Figure& figure : kFigures) {
      for (const double value : {published.*figure.published, figure.ours(on).mean,
                                 figure.ours(comparison.without_drops.rows[i].ours).mean}) {
        row.cells.push_back(Fixed(value, figure.decimals));
      }
    }
    table.rows.push_back(std::move(row));
  }
  return table;
}

Table Summary(const PaperComparison& comparison) {
  Table table = {{{.title = "mid_band_drop", .left = true}}};
  for (const Figure& figure : kFigures) table.columns.push_back({figure.name});
  table.columns.push_back({"blocking, signed"});
  const auto add_row = [&table](const char* name, const Deviation& by) {
    const auto percent = [](double share) { return Fixed(100 * share, 1) + "%"; };
    table.rows.push_back(
        {{name, Fixed(by.blocking, 3), percent(by.mean_hops), percent(by.oeo_ports),
          percent(by.ooo_ports), Fixed(by.normalized_cost, 3),
          absl::StrFormat("%+.3f", by.blocking_bias)}});
  };
  add_row("on", comparison.with_drops.deviation);
  add_row("off", comparison.without_drops.deviation);
  return table;
}

// A dot for each WRWA row, which lies on the diagonal where we agree with the paper.
Chart Agreement(const PaperComparison& comparison, const Figure& figure) {
  double highest = 0;
  const auto dots = [&](const char* name, int colour, const Reproduction& reproduction) {
    Chart::Series series = {name, colour, Chart::Style::kDots};
    for (const auto& [published, ours] : reproduction.rows) {
      if (published.is_minhop()) continue;
      series.Add(published.*figure.published, Estimate{figure.ours(ours).mean});
      highest = std::max(highest, published.*figure.published);
    }
    return series;
  };
  Chart chart = {absl::StrCat("Bandway's ", figure.name), absl::StrCat("published ", figure.name)};
  chart.series = {dots("mid_band_drop off", 1, comparison.without_drops),
                  dots("mid_band_drop on", 0, comparison.with_drops)};
  chart.series.push_back({"equal to the paper",
                          Chart::kGrey,
                          Chart::Style::kDashes,
                          {{0, {0}}, {highest, {highest}}}});
  return chart;
}

}  // namespace

PaperComparison CompareWithPaper(const Options& options) {
  Settings settings = options.settings;
  Progress progress("Simulating", 2 * TableRequestsPerRun() * settings.runs, "requests");
  settings.run_options.on_progress = [&progress](int64_t made) { progress.Advance(made); };
  return {options, ReproduceTables(true, options.seed, settings),
          ReproduceTables(false, options.seed, settings)};
}

std::string ToText(const PaperComparison& comparison) {
  std::string text = absl::StrCat(kTitle, "\n\n", Wrap(kStandIns), Wrap(Key(comparison)));
  for (int number = 1; number <= std::ssize(kNumerals); ++number) {
    absl::StrAppend(&text, "\n", Caption(comparison, number), "\n\n",
                    SideBySide(comparison, number).ToText());
  }
  return absl::StrCat(text, "\n", kSummaryTitle, "\n\n", Summary(comparison).ToText());
}

std::string ToHtml(const PaperComparison& comparison) {
  std::string html = absl::StrCat(
      Element("p", kStandIns, "note"), Element("h2", kSummaryTitle), Summary(comparison).ToHtml(),
      ToHtml({{Agreement(comparison, kFigures[0]), Agreement(comparison, kFigures[4]),
               Agreement(comparison, kFigures[1]), Agreement(comparison, kFigures[3])}}),
      Element("h2", "The tables"), Element("p", Key(comparison)));
  for (int number = 1; number <= std::ssize(kNumerals); ++number) {
    html += Element("h3", Caption(comparison, number)) + SideBySide(comparison, number).ToHtml();
  }
  return Page(kTitle, html);
}

}  // namespace bandway::simulation
