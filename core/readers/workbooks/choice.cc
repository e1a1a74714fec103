#include "core/readers/workbooks/choice.h"

#include <algorithm>
#include <initializer_list>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "core/readers/networks/risk_groups.h"
#include "core/readers/syntax/ends.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr size_t kRowsWithHeader = 20;

bool Mentions(absl::string_view text, std::initializer_list<absl::string_view> words) {
  const std::string key = CanonicalKey(text);
  return std::ranges::any_of(words, [&](auto word) { return absl::StrContains(key, word); });
}

// The order matters: "Network traffic" holds demands, and "Link SRLGs" risk groups.
Subject SubjectOfName(absl::string_view name) {
  const std::string key = CanonicalKey(name);
  if (LooksLikeSrlgs(key)) return Subject::kRiskGroups;
  if (Mentions(key, {"demand", "traffic", "service", "request", "lightpath"})) {
    return Subject::kDemands;
  }
  if (Mentions(key, {"link", "edges", "fibre", "fiber", "spans", "cable", "distance", "adjacen"})) {
    return Subject::kLinks;
  }
  if (Mentions(key, {"node", "site", "cities", "vertices", "locations"})) return Subject::kNodes;
  return Mentions(key, {"eqpt", "equipment", "roadms"}) ? Subject::kEquipment : Subject::kUnknown;
}

// The first row that names both ends, or nothing.
std::vector<std::string> HeaderOf(const Sheet& sheet) {
  for (const std::span<const Cell> row : sheet.Rows(kRowsWithHeader)) {
    std::vector<std::string> texts;
    for (const Cell& cell : row) texts.push_back(cell.text);
    if (FindSourceColumn(texts) && FindDestinationColumn(texts)) return texts;
  }
  return {};
}

// Links may have a capacity too, so a length decides first.
Subject SubjectOfHeader(const std::vector<std::string>& header) {
  const std::string all = absl::StrJoin(header, "");
  if (Mentions(all, {"length", "dist", "km", "srlg"})) return Subject::kLinks;
  return Mentions(all, {"count", "volume", "demand", "traffic", "bandwidth", "lightpaths", "bps"})
             ? Subject::kDemands
             : Subject::kUnknown;
}

// How well a sheet fits a subject, from the worst to the best.
enum class Fit { kNone, kOnlyText, kNumbers, kHeader, kColumns, kName, kNameAndHeader };

Fit FitOf(const Sheet& sheet, Subject subject) {
  if (sheet.cells.empty()) return Fit::kNone;
  const std::vector<std::string> header = HeaderOf(sheet);
  const Subject by_name = SubjectOfName(sheet.name);
  if (by_name == subject) return header.empty() ? Fit::kName : Fit::kNameAndHeader;
  if (SubjectOfHeader(header) == subject && by_name != Subject::kLinks &&
      by_name != Subject::kDemands) {
    return Fit::kColumns;
  }
  if (by_name != Subject::kUnknown) return Fit::kNone;
  if (!header.empty()) return Fit::kHeader;
  const size_t numbers = std::ranges::count(sheet.cells, Cell::Kind::kNumber, &Cell::kind);
  return 4 * numbers > sheet.cells.size() ? Fit::kNumbers : Fit::kOnlyText;
}

std::string ListSheets(const Workbook& workbook) {
  constexpr size_t kMostListed = 10;
  std::vector<std::string> names;
  for (const Sheet& sheet : workbook.sheets) {
    if (names.size() == kMostListed) return absl::StrJoin(names, ", ") + " and more";
    names.push_back(Quote(sheet.name) + (sheet.cells.empty() ? " (empty or hidden)" : ""));
  }
  return absl::StrJoin(names, ", ");
}

}  // namespace

absl::StatusOr<const Sheet*> ChooseSheet(const Workbook& workbook, Subject subject,
                                         Report& report) {
  const char* noun = subject == Subject::kLinks ? "links" : "demands";
  std::vector<const Sheet*> best;
  Fit best_fit = Fit::kOnlyText;
  for (const Sheet& sheet : workbook.sheets) {
    const Fit fit = FitOf(sheet, subject);
    if (fit > best_fit) best.clear();
    if (fit >= best_fit) best.push_back(&sheet);
    best_fit = std::max(best_fit, fit);
  }
  if (workbook.sheets.empty()) return report.Error(0, "the workbook has no sheets");
  if (best.empty()) {
    return report.Error(0, "found no sheet of ", noun, " among ", ListSheets(workbook),
                        "; name one \"", noun, "\"");
  }
  for (const Sheet* other : std::span(best).subspan(1)) {
    report.Warn("sheets that are not read", 0, "the sheet ", Quote(other->name), " may hold ", noun,
                " too, but only ", Quote(best.front()->name), " is read; to choose, move a sheet ",
                "to the front");
  }
  report.Assume("the ", noun, " are in the sheet ", Quote(best.front()->name),
                workbook.sheets.size() > 1 ? ", of " + ListSheets(workbook) : "");
  return best.front();
}

const Sheet* FindNodesSheet(const Workbook& workbook) {
  const auto found = std::ranges::find_if(workbook.sheets, [](const Sheet& sheet) {
    return !sheet.cells.empty() && SubjectOfName(sheet.name) == Subject::kNodes &&
           FitOf(sheet, Subject::kLinks) == Fit::kNone;
  });
  return found == workbook.sheets.end() ? nullptr : &*found;
}

void WarnOfRiskGroupSheets(const Workbook& workbook, const Sheet& links, Report& report) {
  for (const Sheet& sheet : workbook.sheets) {
    if (&sheet == &links || SubjectOfName(sheet.name) != Subject::kRiskGroups) continue;
    report.Warn("sheets of risk groups", 0, "the sheet ", Quote(sheet.name), " looks like risk ",
                "groups, but only those in an \"srlgs\" column of the links are used");
  }
}

}  // namespace bandway
