#include "client/bandway/audit/page.h"

#include <algorithm>
#include <array>
#include <map>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/bandway/audit/drawings.h"
#include "client/bandway/audit/section.h"
#include "client/bandway/audit/words.h"
#include "client/bandway/progress.h"
#include "client/bandway/simulate/chart.h"
#include "client/bandway/simulate/describe.h"
#include "client/bandway/simulate/page.h"
#include "core/text/printable.h"

namespace bandway::audit {
namespace {

using simulation::Element;

// The cuts of each kind that get a map of their own, and the circuits listed under each.
constexpr int kMostCutsInDetail = 10;
constexpr int kMostHitsInDetail = 40;

constexpr char kStyle[] = R"(<style>
figure { margin: 14px 0; }
figcaption { display: flex; flex-wrap: wrap; gap: 2px 18px; font-size: 13px; color: #566270; }
figcaption i { display: inline-block; width: 18px; height: 6px; border-radius: 3px;
               margin: 0 6px 2px 0; print-color-adjust: exact; }
figcaption .dashed { height: 0; border-radius: 0; border-top: 2px dashed #1c2733; }
.map { display: block; width: 100%; background: #f8fafc; border-radius: 8px; margin-bottom: 6px;
       font-size: 11px; text-anchor: middle; }
.links { fill: none; stroke-linecap: round; }
.nodes { stroke: #fff; stroke-width: .7; }
.links :hover, .nodes :hover { stroke: #1c2733; }
.names { fill: #2f3b48; stroke: #f8fafc; stroke-width: 3; paint-order: stroke; pointer-events: none; }
.badge path { stroke: #1c2733; }
.badge circle { stroke: #fff; }
.badge text { fill: #fff; font-weight: 600; font-size: 10px; }
td.left:last-child { white-space: normal; min-width: 180px; overflow-wrap: normal; }
td { vertical-align: top; unicode-bidi: isolate; }
details { margin: 4px 0; }
</style>
)";

std::string Card(absl::string_view title, absl::string_view figure, absl::string_view remark) {
  return absl::StrCat("<div class=\"card\">", Element("span", title), Element("b", figure),
                      Element("span", Printable(remark)), "</div>\n");
}

std::string CutCards(const Report& report) {
  const bool is_safe = report.exposures.empty();
  return absl::StrCat(
      Card("The worst cut leaves dark",
           WithCommas(is_safe ? 0 : report.cuts->front().counts.of(Fate::kDark)),
           is_safe ? "of the circuits that a route could save" : NameOf(report.cuts->front().cut)),
      Card("At risk from a single cut", WithCommas(std::ssize(report.exposures)),
           "of " + simulation::Counted(report.subject.circuit_count(), "circuit")));
}

std::string DisjointnessCard(const Report& report) {
  std::set<CircuitIndex> sharing;
  for (const SharedRisk& risk : report.findings->shared_risks) sharing.insert(risk.circuit);
  int64_t two_legged = 0;
  for (const CircuitIndex circuit : report.subject.circuits()) {
    two_legged += HasTwoLegs(report.subject.members(circuit)) ? 1 : 0;
  }
  if (two_legged == 0) return "";
  return Card("Both legs share a risk", WithCommas(std::ssize(sharing)),
              "of " + simulation::Counted(two_legged, "protected circuit"));
}

std::string HeadroomCard(const Growth& growth) {
  return Card("Room to grow",
              absl::StrCat(growth.headroom ? "" : "over ",
                           simulation::Fixed(growth.headroom.value_or(growth.percent), 0), "%"),
              "before a request is blocked");
}

std::string Cards(const Report& report) {
  const bool has_grown = report.outlook && report.outlook->growth.requests > 0;
  return absl::StrCat("<div class=\"cards\">", report.cuts ? CutCards(report) : "",
                      report.findings ? DisjointnessCard(report) : "",
                      has_grown ? HeadroomCard(report.outlook->growth) : "", "</div>\n");
}

std::string TableOf(const Section& section) {
  return section.table.ToHtml() +
         (section.More().empty() ? "" : Element("p", section.More(), "note"));
}

// `figures` is HTML, and stands between the words and the tables.
std::string ChapterOf(const Chapter& chapter, absl::string_view figures = "") {
  std::string html = Element("h2", chapter.title);
  for (const std::string& paragraph : chapter.paragraphs) {
    html += Element("p", paragraph, &paragraph == chapter.paragraphs.data() ? "" : "note");
  }
  absl::StrAppend(&html, figures);
  for (const Section& section : chapter.sections) {
    absl::StrAppend(&html, Element("h3", section.title),
                    section.note.empty() ? "" : Element("p", section.note, "note"),
                    TableOf(section));
  }
  return html;
}

// Positions in the ranking: the first few of each kind that leave something dark.
std::vector<size_t> WorstCuts(const Report& report) {
  std::vector<size_t> worst;
  std::map<CutKind, int> seen;
  for (size_t position = 0; position < report.cuts->size(); ++position) {
    const CutResult& result = (*report.cuts)[position];
    if (result.counts.of(Fate::kDark) == 0) break;
    if (seen[result.cut.kind]++ < std::min(report.settings.top, kMostCutsInDetail)) {
      worst.push_back(position);
    }
  }
  return worst;
}

std::string CutsPart(const Report& report, const Canvas& canvas) {
  const std::vector<size_t> worst = WorstCuts(report);
  std::string html = ChapterOf(CutsChapter(report), canvas.Draw(CutsDrawing(report, worst)));
  if (!worst.empty()) html += Element("h3", "The worst cuts, circuit by circuit");
  for (const size_t position : worst) {
    const CutResult& result = (*report.cuts)[position];
    html += simulation::Folded(
        absl::StrCat(position + 1, ". ", Printable(NameOf(result.cut)), ": ",
                     result.counts.of(Fate::kDark), " of ", result.counts.hit, " stay dark"),
        absl::StrCat("<div id=\"", AnchorOf(position), "\">",
                     canvas.Draw(CutDrawing(report.subject, result)),
                     TableOf(HitsSection(report.subject, result, kMostHitsInDetail)), "</div>"));
  }
  return html;
}

std::string GrowthCharts(const Growth& growth) {
  using simulation::Chart;
  Chart::Series blocked = {"Blocked", 1};
  Chart::Series placed = {"Placed", 0};
  placed.Add(0, simulation::Estimate());
  const double requests_a_percent = static_cast<double>(growth.requests) / growth.percent;
  for (const auto& [percent, share] : growth.curve) {
    blocked.Add(percent,
                simulation::Estimate{100 * share.mean,
                                     share.ci95 ? std::optional(100 * *share.ci95) : std::nullopt});
    const Chart::Point last = placed.points.back();
    placed.Add(percent, simulation::Estimate{last.y.mean + (1 - share.mean) * (percent - last.x) *
                                                               requests_a_percent});
  }
  const Chart::Series asked = {
      "Asked for",
      Chart::kGrey,
      Chart::Style::kDashes,
      {{0, {0}}, {growth.percent, {static_cast<double>(growth.requests)}}}};
  const std::array charts = {Chart{"New requests that are blocked, %", "Growth, %", {}, {blocked}},
                             Chart{"New circuits", "Growth, %", {}, {asked, placed}}};
  return simulation::ToHtml(charts);
}

std::string GrowthPart(const Report& report, const Canvas& canvas) {
  const Growth& growth = report.outlook->growth;
  return ChapterOf(
      GrowthChapter(report),
      absl::StrCat(growth.least_headroom ? GrowthCharts(growth) : "",
                   growth.bottlenecks.empty() ? "" : canvas.Draw(GrowthDrawing(report))));
}

}  // namespace

std::string ToHtml(const Report& report) {
  const Canvas canvas(report.subject.state());
  std::string html =
      absl::StrCat(kStyle, canvas.Backdrop(), Element("p", Preface(report), "note"), Cards(report));
  if (report.cuts) html += CutsPart(report, canvas);
  if (report.pairs) html += ChapterOf(PairsChapter(report));
  if (report.findings) html += ChapterOf(CircuitsChapter(report));
  if (report.outlook) html += GrowthPart(report, canvas);
  return simulation::Page(Title(report), html, "audit");
}

}  // namespace bandway::audit
