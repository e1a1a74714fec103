#include "core/readers/workbooks/sheets.h"

#include <algorithm>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "core/readers/limits.h"
#include "core/readers/workbooks/xls.h"
#include "core/readers/workbooks/xlsx.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr absl::string_view kZipStart = "PK\3\4";
constexpr absl::string_view kCompoundFileStart = "\xD0\xCF\x11\xE0";

absl::Status CheckResults(const Sheet& sheet, Report& report) {
  for (const Cell& cell : sheet.cells) {
    if (cell.kind == Cell::Kind::kUncomputed) {
      return report.Error(cell.row, "the formula in ", cell.Address(), " was saved without its ",
                          "result; open the workbook in a spreadsheet program, and save it");
    }
    if (cell.kind != Cell::Kind::kError) continue;
    report.Warn("cells with errors", cell.row, cell.Address(), " holds the error ",
                Quote(cell.text));
  }
  return absl::OkStatus();
}

// As a spreadsheet saves it: padded with commas to `width`, and quoted only where it must be.
void AppendRow(std::span<const Cell> row, int width, std::string& text) {
  int column = 0;
  for (const Cell& cell : row) {
    text.append(cell.column - column, ',');
    column = cell.column;
    // Unquoted, "#REF!" could start a comment.
    if (cell.kind != Cell::Kind::kError && cell.text.find_first_of(",\"\n") == std::string::npos) {
      text += cell.text;
    } else {
      absl::StrAppend(&text, "\"", absl::StrReplaceAll(cell.text, {{"\"", "\"\""}}), "\"");
    }
  }
  text.append(width - 1 - column, ',');
}

}  // namespace

bool MayBeWorkbook(absl::string_view bytes) {
  return absl::StartsWith(bytes, kZipStart) || absl::StartsWith(bytes, kCompoundFileStart);
}

absl::StatusOr<Workbook> ParseWorkbook(absl::string_view bytes, const Report& report) {
  return absl::StartsWith(bytes, kZipStart) ? ParseXlsx(bytes, report) : ParseXls(bytes, report);
}

absl::StatusOr<Table> OpenSheet(const Sheet& sheet, std::string& text, Report& report) {
  report.EnterSheet(sheet.name);
  if (sheet.cells.empty()) return report.Error(0, "the sheet is empty");
  BANDWAY_RETURN_IF_ERROR(CheckResults(sheet, report));
  if (sheet.has_merged_rows) report.Assume("a merged cell holds for each of its rows");
  const std::vector<std::span<const Cell>> rows = sheet.Rows();
  const Cell& rightmost = *std::ranges::max_element(sheet.cells, {}, &Cell::column);
  const int width = rightmost.column + 1;
  if (rows.size() * width > kMaxValues) {
    return report.Error(rightmost.row, "with ", rightmost.Address(), ", the rows span more cells ",
                        "than the limit of ", kMaxValues, "; clear what lies beside the table");
  }
  text.clear();
  int line = 1;
  for (const std::span<const Cell> row : rows) {
    text.append(row.front().row - line, '\n');
    line = row.front().row;
    AppendRow(row, width, text);
  }
  const bool has_points = std::ranges::any_of(sheet.cells, [](const Cell& cell) {
    return cell.kind == Cell::Kind::kNumber && absl::StrContains(cell.text, '.');
  });
  return Table::OpenSheet(text, has_points, report);
}

}  // namespace bandway
