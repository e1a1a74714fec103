// The cells of a spreadsheet, whichever kind of file held them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/readers/report.h"

namespace bandway {

struct Cell {
  enum class Kind : uint8_t {
    kText,
    kNumber,
    kError,       // Such as #REF!.
    kUncomputed,  // A formula that was saved without its result.
  };

  // Such as "C7".
  std::string Address() const;

  int row = 0;     // From 1.
  int column = 0;  // From 0.
  Kind kind = Kind::kText;
  std::string text;  // UTF-8, trimmed and never empty.
};

struct Sheet {
  // The rows that have cells, up to `count` of them.
  std::vector<std::span<const Cell>> Rows(size_t count = SIZE_MAX) const;

  std::string name;
  std::vector<Cell> cells;  // By row, and then by column. A hidden sheet has none.
  bool has_merged_rows = false;
};

struct Workbook {
  const char* format;  // "xlsx" or "xls".
  std::vector<Sheet> sheets;
};

// Collects the sheets of one file. Their cells together must keep to the limits on values and on
// bytes, however often a shared text or a merged cell is repeated.
class WorkbookBuilder {
 public:
  explicit WorkbookBuilder(const Report& report) : report_(report) {}

  // Adds a sheet, which takes all that follows up to EndSheet.
  absl::Status StartSheet(absl::string_view name);
  // In any order.
  absl::Status Add(int64_t row, int64_t column, Cell::Kind kind, absl::string_view text);
  absl::Status AddNumber(int64_t row, int64_t column, double number);
  // The value at the top of a merged range holds for each of its rows that has other cells.
  void Merge(int first_row, int last_row, int column);
  absl::Status EndSheet();

  // The error for a fault of the file in the current sheet.
  absl::Status Damaged(absl::string_view fault) const;

  std::vector<Sheet> sheets() && { return std::move(sheets_); }

 private:
  struct Merged {
    int first_row;
    int last_row;
    int column;
  };

  void SortCells();

  const Report& report_;
  std::vector<Sheet> sheets_;
  std::vector<Merged> merged_;
  size_t cells_ = 0;
  size_t bytes_ = 0;
};

// The error for a fault of the file as a whole.
absl::Status DamagedWorkbook(absl::string_view fault, const Report& report);

// The error for a file that passes kMaxFileBytes once it is unpacked.
absl::Status TooLargeUnpacked(const Report& report);

// Both kinds of file count characters in UTF-16. Half a pair of surrogates becomes U+FFFD.
std::string FromUtf16(std::u16string_view text);

}  // namespace bandway
