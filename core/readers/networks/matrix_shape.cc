#include "core/readers/networks/matrix_shape.h"

#include <algorithm>
#include <functional>
#include <set>
#include <span>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "core/readers/syntax/ends.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// A list of links without a header has up to this many columns, so a matrix that is no wider must
// show more signs of being one.
constexpr size_t kWidestBareList = 3;
constexpr size_t kJudgedRows = 5;
constexpr size_t kMostSentences = 3;

using Cells = std::span<const std::string>;

bool IsMatrixEntry(absl::string_view cell) {
  return MeansNoLink(cell) || MarksLink(cell) || LooksLikeMeasure(cell, KilometresIn);
}

// Whether `cells` are 0, 1, 2 and so on, or the same from 1.
bool CountUp(Cells cells) {
  const int first = ParseInteger(cells.front()).value_or(-1);
  for (size_t i = 0; i < cells.size(); ++i) {
    if (first < 0 || first > 1 || ParseInteger(cells[i]) != first + static_cast<int>(i))
      return false;
  }
  return true;
}

// Whether the `rows` after their `margin` start a square of `size`: mostly numbers, whose diagonal
// has no links or, in a wide one, one value throughout.
bool StartSquare(std::span<const Row> rows, size_t margin, size_t size) {
  if (rows.size() < std::min(size, kWidestBareList)) return false;
  const bool narrow = margin + size <= kWidestBareList;
  if (narrow && rows.size() != size) return false;
  size_t cells = 0;
  size_t words = 0;
  for (size_t i = 0; i < std::min(rows.size(), size); ++i) {
    const absl::string_view own = rows[i][margin + i];
    if (rows[i].cells.size() <= margin + i) return false;
    if (!MeansNoLink(own) && (narrow || own != rows[0][margin])) return false;
    cells += rows[i].cells.size() - margin;
    words +=
        std::ranges::count_if(Cells(rows[i].cells).subspan(margin), std::not_fn(IsMatrixEntry));
  }
  return narrow ? words == 0 : 4 * words <= cells + 4;
}

// Whether the `rows` start with different names among `header`, and go on with numbers.
bool AreNamedIn(Cells header, std::span<const Row> rows) {
  std::multiset<std::u32string> names;
  for (const std::string& name : header) names.insert(Fold(CanonicalId(name)));
  const size_t named = std::ranges::count_if(rows, [&](const Row& row) {
    // Some mark the diagonal with a cross.
    const bool crossed = row[1] == "x" || row[1] == "X";
    return !names.extract(Fold(CanonicalId(row[0]))).empty() && row.cells.size() > 1 &&
           (IsMatrixEntry(row[1]) || (crossed && row[0] == header[0]));
  });
  // One misspelt name does not hide a wide matrix.
  return named >= 2 && named + (header.size() >= kWidestBareList ? 1 : 0) >= rows.size();
}

std::vector<Row> FirstRows(Table table) {
  std::vector<Row> rows;
  for (Row row; rows.size() < kJudgedRows && table.Next(row);) {
    if (rows.empty() || !NamesTotal(row[0])) rows.push_back(row);
  }
  return rows;
}

// Passes the rows of one cell. The first of a lower triangle is one too, but holds no link.
void SkipLoneCells(MatrixShape& shape) {
  constexpr size_t kMostTitles = 20;
  Table ahead = shape.body;
  for (Row row; shape.titles.size() < kMostTitles && ahead.Next(row) && row.filled() == 1 &&
                !MeansNoLink(row[row.width() - 1]);
       shape.body = ahead) {
    const std::optional<int> count = ParseInteger(row[0]);
    if (LooksLikeNumber(row[row.width() - 1]) && (!count || shape.declared)) return;
    if (count) shape.declared = count;
    if (!count) shape.titles.push_back(row);
  }
}

// The number of nodes of a matrix without a header: the first row's, or the rows of a triangle.
size_t SizeWithoutHeader(Table table, const std::vector<Row>& rows, size_t margin) {
  const bool padded = rows[0].cells.size() == rows[1].cells.size();
  if (!padded && rows[0].cells.size() != margin + 1) return rows[0].width() - margin;
  size_t height = 0;
  size_t width = 0;
  for (Row row; height <= rows[0].cells.size() + (padded ? 0 : width) && table.Next(row);
       ++height) {
    width = std::max(width, row.width());
  }
  // Empty cells at the ends of the rows are a matrix's if it has the rows for them.
  const bool has_room = margin + height <= std::max(width, rows[0].cells.size());
  return has_room ? std::max(height, width - margin) : width - margin;
}

// Whether `cells` could not be a row of the matrix itself.
bool MayBeHeader(Cells cells) {
  if (std::ranges::none_of(cells, LooksLikeNumber)) return true;
  if (!cells[0].empty() && cells.size() <= kWidestBareList) return false;
  if (!LooksLikeNumber(cells[0])) cells = cells.subspan(1);
  // Numbers that are names are whole, and rise.
  int last = -1;
  return std::ranges::all_of(cells, [&](const std::string& cell) {
    if (!LooksLikeNumber(cell)) return !MeansNoLink(cell);
    const int before = std::exchange(last, ParseInteger(cell).value_or(-1));
    return last > before;
  });
}

bool FitHeader(const std::vector<Row>& rows, MatrixShape& shape) {
  const Cells first = Cells(rows[0].cells).first(rows[0].width());
  const std::span<const Row> below = std::span(rows).subspan(1);
  if (!MayBeHeader(first)) return false;
  const bool numeric = std::ranges::any_of(first, LooksLikeNumber);
  const bool lacks_corner = below[0][0] == first[0] && below.back().cells.size() > first.size();
  const bool may_be_corner = first[0].empty() || !numeric || !IsMatrixEntry(first[0]);
  const Cells names = lacks_corner ? first : first.subspan(1);
  shape.has_row_names = (lacks_corner || may_be_corner) && AreNamedIn(names, below);
  if (!shape.has_row_names &&
      (first[0].empty() || (numeric && !CountUp(first)) ||
       std::ranges::any_of(first, SurelyNamesAnEnd) || !StartSquare(below, 0, first.size()))) {
    return false;
  }
  if (shape.has_row_names && !lacks_corner) shape.corner = first[0];
  for (const std::string& name : shape.has_row_names ? names : first) {
    shape.header.push_back(CanonicalId(name));
  }
  shape.size = shape.header.size();
  Row header;
  return shape.body.Next(header);
}

bool FitWithoutHeader(const std::vector<Row>& rows, size_t margin, MatrixShape& shape) {
  if (rows[0].cells.size() <= margin || !IsMatrixEntry(rows[0][margin])) return false;
  shape.size = SizeWithoutHeader(shape.body, rows, margin);
  shape.has_row_names = margin > 0;
  return shape.size >= kWidestBareList && StartSquare(rows, margin, shape.size);
}

std::optional<MatrixShape> FitAny(const MatrixShape& start) {
  const std::vector<Row> rows = FirstRows(start.body);
  if (rows.size() < 3) return std::nullopt;
  if (MatrixShape shape = start; FitHeader(rows, shape)) return shape;
  for (const size_t margin : {0, 1}) {
    if (MatrixShape shape = start; FitWithoutHeader(rows, margin, shape)) return shape;
  }
  return std::nullopt;
}

}  // namespace

bool MeansNoLink(absl::string_view cell) {
  constexpr absl::string_view kWords[] = {"inf", "infinity", "∞", "–", "—", "0,0", "0,00", "false"};
  if (cell == "0" || cell.empty()) return true;
  if (const std::optional<double> number = ParseNumber(cell)) return *number == 0 || *number == -1;
  return MeansMissing(cell) || IsOneOf(absl::AsciiStrToLower(cell), kWords);
}

bool MarksLink(absl::string_view cell) { return absl::EqualsIgnoreCase(cell, "true"); }

std::optional<MatrixShape> FindMatrixShape(Table table, const ColumnNames& columns) {
  if (std::ranges::count(columns, Field::kSource, &ColumnName::field) > 0) return std::nullopt;
  MatrixShape start = {table};
  for (size_t sentences = 0; sentences <= kMostSentences; ++sentences) {
    SkipLoneCells(start);
    std::optional<MatrixShape> shape = FitAny(start);
    if (shape && (sentences == 0 || shape->size > kWidestBareList)) return shape;
    // Between spaces, a title has a cell for each word.
    Row& title = start.titles.emplace_back();
    if (!table.separated_by_spaces() || !start.body.Next(title) || IsMatrixEntry(title[0]) ||
        (FindSourceColumn(title.cells) && FindDestinationColumn(title.cells))) {
      break;
    }
  }
  return std::nullopt;
}

}  // namespace bandway
