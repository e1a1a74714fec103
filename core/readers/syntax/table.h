// Rows of cells as people and spreadsheets save them: CSV and its relatives, or words in columns.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/readers/report.h"
#include "core/readers/syntax/scanner.h"
#include "core/readers/syntax/units.h"

namespace bandway {

struct Row {
  // Empty past the end of the row.
  absl::string_view operator[](size_t column) const {
    return column < cells.size() ? cells[column] : absl::string_view();
  }
  size_t width() const;   // Up to the last cell that is not empty.
  size_t filled() const;  // How many cells are not empty.

  int line = 0;
  std::vector<std::string> cells;  // Unquoted and trimmed.
};

struct Measure {
  double number = 0;
  std::optional<double> unit;  // As a UnitScale gives it, if one follows the number.
};

// A place in a table. It holds no rows and is cheap to copy, which is how to look ahead.
class Table {
 public:
  // Finds the separator and the decimal mark, and checks the quotes. `text` must outlive the table.
  static absl::StatusOr<Table> Open(absl::string_view text, const Report& report);
  // The same for a worksheet as comma-separated `text`, whose lines are its rows whatever line ends
  // the cells hold. If it `has_points` in exact numbers, those never part thousands.
  static absl::StatusOr<Table> OpenSheet(absl::string_view text, bool has_points,
                                         const Report& report);

  // Reads the next row that is neither empty nor a comment. False at the end.
  bool Next(Row& row);

  bool separated_by_spaces() const { return separator_ == ' '; }

  // The number in `cell`, which may have a decimal comma or groups of thousands. One that reads two
  // ways, such as "1,050", follows the table's other numbers, or else is an error. `what` and
  // `line` are for the error.
  absl::StatusOr<double> Number(absl::string_view cell, absl::string_view what, int line,
                                const Report& report) const;
  // The same, where a unit that `scale` knows may follow.
  absl::StatusOr<Measure> Measured(absl::string_view cell, UnitScale scale, absl::string_view what,
                                   int line, const Report& report) const;

  // For a table that is not yet read: itself, and then as each other separator would split it.
  std::vector<Table> WithEachSeparator() const;
  // For the same: the comment just above its first row, as a row.
  std::optional<Row> LastComment() const;

 private:
  Table(Scanner in, char separator) : in_(in), separator_(separator) {}

  static char FindSeparator(Scanner in);
  static absl::StatusOr<Table> Surveyed(Table table, const Report& report);
  // Finds the margin and the decimal mark. Gives the line of a problem with the rows, or 0.
  int Survey();
  std::vector<Row> Sample() const;
  bool AtComment() const;
  void SkipBlanks();
  std::string TakeCell();
  std::optional<std::string> TakeQuotedCell();

  Scanner in_;
  char separator_;                     // A space stands for any run of spaces and tabs.
  size_t margin_ = 0;                  // Columns on the left that are empty throughout.
  char decimal_mark_ = '\0';           // If the numbers show it.
  const char* problem_ = nullptr;      // Why Next stopped early.
  std::optional<int> lines_in_cells_;  // So far, if it is a worksheet.
};

// Whether `cell` is a number with either decimal mark.
bool LooksLikeNumber(absl::string_view cell);
// The same, where a unit that `scale` knows may follow.
bool LooksLikeMeasure(absl::string_view cell, UnitScale scale);

}  // namespace bandway
