#include "client/bandway/audit/section.h"

#include <array>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "client/bandway/audit/words.h"
#include "client/bandway/progress.h"
#include "client/bandway/simulate/describe.h"
#include "core/text/printable.h"

namespace bandway::audit {
namespace {

void AppendChapter(const Chapter& chapter, std::string& text) {
  absl::StrAppend(&text, "\n", chapter.title, "\n", std::string(chapter.title.size(), '='), "\n");
  for (const std::string& paragraph : chapter.paragraphs) text += simulation::Wrap(paragraph);
  for (const Section& section : chapter.sections) {
    absl::StrAppend(&text, "\n",
                    simulation::Wrap(absl::StrCat(section.title, section.note.empty() ? "" : ". ",
                                                  section.note)),
                    section.table.ToText());
    if (!section.More().empty()) absl::StrAppend(&text, section.More(), "\n");
  }
}

}  // namespace

Section::Section(std::string title, const char* sheet, absl::string_view columns, int most_rows)
    : title(std::move(title)), sheet(sheet), most_rows(most_rows) {
  for (absl::string_view column : absl::StrSplit(columns, '|')) {
    const bool holds_words = absl::ConsumePrefix(&column, "<");
    table.columns.push_back({.title = std::string(column), .left = holds_words});
  }
}

void Section::Add(Line cells) {
  BANDWAY_CHECK(cells.size() == table.columns.size());
  if (rows++ >= most_rows) return;
  for (std::string& cell : cells) cell = Printable(cell);
  table.rows.push_back({std::move(cells)});
}

void Section::Drop(absl::string_view column_title) {
  const auto column =
      std::ranges::find(table.columns, column_title, &simulation::Table::Column::title);
  for (auto& row : table.rows)
    row.cells.erase(row.cells.begin() + (column - table.columns.begin()));
  table.columns.erase(column);
}

std::string Section::More() const {
  if (rows <= most_rows) return "";
  return absl::StrCat("And ", WithCommas(static_cast<int64_t>(rows - most_rows)), " more: --csv ",
                      sheet, " has them all.");
}

Line CircuitLine(const Subject& subject, CircuitIndex circuit, Line rest) {
  const Network& network = subject.network();
  const Lightpath& first = subject.first(circuit);
  const auto [source, destination] = EndsOfCircuit(network, first);
  const char* arrow = first.membership.direction == Direction::kOneWay ? " > " : " <> ";
  rest.insert(rest.begin(),
              {absl::StrCat(CircuitIdOf(first), first.label.empty() ? "" : " ", first.label),
               absl::StrCat(network.node(source).name, arrow, network.node(destination).name),
               absl::StrCat(first.priority)});
  return rest;
}

std::string Title(const Report& report) {
  const std::string& name = report.subject.network().spec().name;
  return absl::StrCat("Audit of ", Printable(name.empty() ? report.origin.name : name));
}

std::string Preface(const Report& report) {
  using simulation::Counted;
  constexpr std::array kSources = {
      ", as the daemon does.", ", from --policy.",
      ". A snapshot does not name its daemon's; give --policy if that is another."};
  const Network& network = report.subject.network();
  const int64_t not_up = std::ssize(report.subject.state().link_states());
  return absl::StrCat(
      Printable(report.origin.name), " at revision ", report.origin.revision, ": ",
      Counted(network.node_count(), "node"), ", ", Counted(network.link_count(), "link"),
      not_up > 0 ? absl::StrCat(" (", WithCommas(not_up), " down or draining)") : "", " and ",
      Counted(report.subject.circuit_count(), "circuit"), ". Routes follow the policy ",
      WordFor(report.subject.policy()), kSources[static_cast<size_t>(report.origin.policy_from)]);
}

std::string ToText(const Report& report) {
  std::string text = absl::StrCat(Title(report), "\n", simulation::Wrap(Preface(report)));
  if (report.cuts) {
    Chapter chapter = CutsChapter(report);
    if (!report.exposures.empty()) {
      const CutResult& worst = report.cuts->front();
      chapter.Add(HitsSection(report.subject, worst,
                              std::min(report.settings.top, worst.counts.of(Fate::kDark))));
    }
    AppendChapter(chapter, text);
  }
  if (report.pairs) AppendChapter(PairsChapter(report), text);
  if (report.findings) AppendChapter(CircuitsChapter(report), text);
  if (report.outlook) AppendChapter(GrowthChapter(report), text);
  return text;
}

}  // namespace bandway::audit
