#include "core/readers/workbooks/workbook.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <functional>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "core/readers/limits.h"
#include "core/readers/syntax/tree.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// Excel's own.
constexpr int kSheetRows = 1 << 20;
constexpr int kSheetColumns = 1 << 14;

std::pair<int, int> PlaceOf(const Cell& cell) { return {cell.row, cell.column}; }

}  // namespace

std::string Cell::Address() const {
  std::string letters;
  for (int rest = column + 1; rest > 0; rest = (rest - 1) / 26) {
    letters.insert(letters.begin(), static_cast<char>('A' + (rest - 1) % 26));
  }
  return absl::StrCat(letters, row);
}

std::vector<std::span<const Cell>> Sheet::Rows(size_t count) const {
  std::vector<std::span<const Cell>> rows;
  for (auto first = cells.begin(); first != cells.end() && rows.size() < count;) {
    const auto last =
        std::find_if(first, cells.end(), [&](const Cell& cell) { return cell.row != first->row; });
    rows.emplace_back(first, last);
    first = last;
  }
  return rows;
}

absl::Status WorkbookBuilder::StartSheet(absl::string_view name) {
  if (sheets_.size() == kMaxSheets) {
    return report_.Error(0, "the workbook has more sheets than the limit of ", kMaxSheets);
  }
  sheets_.push_back({std::string(name)});
  return absl::OkStatus();
}

absl::Status WorkbookBuilder::Add(int64_t row, int64_t column, Cell::Kind kind,
                                  absl::string_view text) {
  if (row < 1 || row > kSheetRows || column < 0 || column >= kSheetColumns) {
    return Damaged("a cell lies outside the sheet");
  }
  if (++cells_ > kMaxValues) return TooManyValues(0, report_);
  bytes_ += text.size();
  if (bytes_ > kMaxFileBytes) return TooLargeUnpacked(report_);
  if (!IsUtf8(text) || absl::StrContains(text, '\0')) return Damaged("a cell is not text");
  std::string clean = absl::StrReplaceAll(Trim(text), {{"\r\n", "\n"}, {"\r", "\n"}});
  if (clean.empty()) return absl::OkStatus();
  sheets_.back().cells.push_back(
      {static_cast<int>(row), static_cast<int>(column), kind, std::move(clean)});
  return absl::OkStatus();
}

absl::Status WorkbookBuilder::AddNumber(int64_t row, int64_t column, double number) {
  if (!std::isfinite(number)) return Add(row, column, Cell::Kind::kError, "#NUM!");
  // A number may be a name, which must not come out as "1e+05".
  const auto format = number == std::floor(number) && std::abs(number) < 1e18
                          ? std::chars_format::fixed
                          : std::chars_format::general;
  std::array<char, 32> digits;
  const char* end = std::to_chars(digits.begin(), digits.end(), number + 0.0, format).ptr;
  return Add(row, column, Cell::Kind::kNumber,
             absl::string_view(digits.data(), end - digits.data()));
}

void WorkbookBuilder::Merge(int first_row, int last_row, int column) {
  if (last_row > first_row) merged_.push_back({first_row, last_row, column});
}

// Of two cells in one place the later stays, so a merged value hides what lies under it.
void WorkbookBuilder::SortCells() {
  std::vector<Cell>& cells = sheets_.back().cells;
  if (std::ranges::adjacent_find(cells, std::greater_equal(), PlaceOf) == cells.end()) return;
  std::vector<std::pair<std::pair<int, int>, size_t>> order;
  order.reserve(cells.size());
  for (const Cell& cell : cells) order.emplace_back(PlaceOf(cell), order.size());
  std::ranges::sort(order);
  std::vector<Cell> sorted;
  for (const auto& [place, i] : order) {
    if (!sorted.empty() && PlaceOf(sorted.back()) == place) sorted.pop_back();
    sorted.push_back(std::move(cells[i]));
  }
  cells = std::move(sorted);
}

absl::Status WorkbookBuilder::EndSheet() {
  SortCells();
  Sheet& sheet = sheets_.back();
  const size_t written = sheet.cells.size();
  // An index, since adding cells moves them.
  const auto first_from = [&](int row, int column) -> size_t {
    const std::span<const Cell> cells(sheet.cells.data(), written);
    return std::ranges::lower_bound(cells, std::pair(row, column), {}, PlaceOf) - cells.begin();
  };
  for (const auto& [first_row, last_row, column] : std::exchange(merged_, {})) {
    const size_t top = first_from(first_row, column);
    if (top == written || PlaceOf(sheet.cells[top]) != std::pair(first_row, column)) continue;
    for (size_t i = first_from(first_row + 1, 0); i < written && sheet.cells[i].row <= last_row;
         i = first_from(sheet.cells[i].row + 1, 0)) {
      const Cell value = sheet.cells[top];
      BANDWAY_RETURN_IF_ERROR(Add(sheet.cells[i].row, column, value.kind, value.text));
      sheet.has_merged_rows = true;
    }
  }
  if (sheet.has_merged_rows) SortCells();
  return absl::OkStatus();
}

absl::Status WorkbookBuilder::Damaged(absl::string_view fault) const {
  return DamagedWorkbook(absl::StrCat("in the sheet ", Quote(sheets_.back().name), ", ", fault),
                         report_);
}

absl::Status DamagedWorkbook(absl::string_view fault, const Report& report) {
  return report.Error(0, "this workbook is damaged or cut short: ", fault);
}

absl::Status TooLargeUnpacked(const Report& report) {
  return report.Error(0, "unpacked, the workbook passes the limit of ", kMaxFileBytes >> 20,
                      " MiB; save the sheet that is wanted as CSV");
}

std::string FromUtf16(std::u16string_view text) {
  const auto is_surrogate = [&](size_t i, char16_t half) {
    return i < text.size() && (text[i] & 0xFC00) == half;
  };
  std::string utf8;
  for (size_t i = 0; i < text.size(); ++i) {
    int32_t point = text[i];
    if (is_surrogate(i, 0xD800) && is_surrogate(i + 1, 0xDC00)) {
      point = 0x10000 + ((point & 0x3FF) << 10) + (text[++i] & 0x3FF);
    } else if (is_surrogate(i, 0xD800) || is_surrogate(i, 0xDC00)) {
      point = 0xFFFD;
    }
    std::array<utf8proc_uint8_t, 4> bytes;
    utf8.append(bytes.begin(), bytes.begin() + utf8proc_encode_char(point, bytes.data()));
  }
  return utf8;
}

}  // namespace bandway
