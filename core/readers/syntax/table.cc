#include "core/readers/syntax/table.h"

#include <algorithm>

#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "core/readers/limits.h"
#include "core/readers/syntax/ends.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr char kSeparators[] = {'\t', ';', ',', '|'};
constexpr size_t kSampleRows = 50;
constexpr size_t kLongestNumber = 64;
constexpr absl::string_view kDigits = "0123456789";

// The value of `cell` if `mark` is the decimal mark, and the other mark, a space or an apostrophe
// may part the thousands.
std::optional<double> ReadWithMark(absl::string_view cell, char mark) {
  if (cell.size() > kLongestNumber) return std::nullopt;
  if (cell.find_first_not_of(kDigits) == absl::string_view::npos) return ParseNumber(cell);
  std::string text = absl::StrReplaceAll(cell, {{"\u00A0", "'"},
                                                {"\u202F", "'"},
                                                {"\u2009", "'"},
                                                {"\u2019", "'"},
                                                {" ", "'"},
                                                {"\u2212", "-"},
                                                {mark == '.' ? "," : ".", "'"},
                                                {mark == '.' ? "." : ",", "."}});
  const size_t start = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
  size_t gap = text.find_first_not_of(kDigits.data(), start);
  if (gap > start && gap <= start + 3 && text[start] != '0') {
    while (gap < text.size() && text[gap] == '\'' &&
           std::min(text.find_first_not_of(kDigits.data(), gap + 1), text.size()) == gap + 4) {
      text.erase(gap, 1);
      gap += 3;
    }
  }
  return ParseNumber(text);
}

// Whether `cell` is a number only if `mark` is the decimal mark.
bool Shows(absl::string_view cell, char mark) {
  return absl::StrContains(cell, mark) && ReadWithMark(cell, mark) &&
         !ReadWithMark(cell, mark == '.' ? ',' : '.');
}

template <typename Predicate>
bool AnyCell(const std::vector<Row>& rows, Predicate predicate) {
  return std::ranges::any_of(
      rows, [&](const Row& row) { return std::ranges::any_of(row.cells, predicate); });
}

// Whether `separator` splits `rows` only by accident, given the same rows as `words`: the comma in
// "A B 1,5", or the tab in "1 2<tab>100".
bool SplitsByAccident(char separator, const std::vector<Row>& rows, const std::vector<Row>& words) {
  if (words.empty() || words.back().width() < 3) return false;
  const Row& last = words.back();
  const bool ends_in_dictionary =
      last.width() == 3 && last[2].front() == '{' && last[2].back() == '}';
  if (separator != '\t' && ends_in_dictionary && !absl::StrContains(last[0], separator) &&
      !absl::StrContains(last[1], separator)) {
    return true;
  }
  if (separator == ',') {
    return !AnyCell(words, [](const std::string& word) {
      return absl::StrContains(word, ',') && !word.starts_with('{') &&
             !LooksLikeMeasure(word, KilometresIn) && !LooksLikeMeasure(word, GigabitsIn);
    });
  }
  return separator == '\t' && absl::StrContains(rows.back()[0], ' ') &&
         std::ranges::all_of(words.back().cells, LooksLikeNumber);
}

// Whether `words` have a header, first or in the `comment` above, under which `separator` is only
// within later cells: "A B duct;bridge".
bool IsWithinCells(char separator, const std::optional<Row>& comment,
                   const std::vector<Row>& words) {
  const auto is_header = [&](const Row& header) {
    return FindSourceColumn(header.cells) && FindDestinationColumn(header.cells) &&
           std::ranges::all_of(words, [&](const Row& row) {
             return row.width() >= 2 && row.width() <= header.width() &&
                    !absl::StrContains(row[0], separator) && !absl::StrContains(row[1], separator);
           });
  };
  return separator != '\t' && !words.empty() &&
         (is_header(words.front()) || (comment && is_header(*comment)));
}

// A spreadsheet fills a comment's row with separators, and may put the comment in quotes.
bool IsPaddedComment(const Row& row) {
  const std::string& cell = row.cells.front();
  return row.width() == 1 && (cell.starts_with('#') || cell.starts_with('%')) &&
         !absl::ascii_isdigit(cell[1]) && !MeansMissing(cell);
}

// What a separator splits, from the weakest to the strongest.
enum class Evidence {
  kNone,
  kLastRow,   // Of a short table under a long title.
  kMostRows,  // As the semicolons in "A,B,duct;bridge" do too.
  kHeader,
};

Evidence Weigh(char separator, const std::vector<Row>& rows, const std::vector<Row>& words) {
  if (rows.empty() || SplitsByAccident(separator, rows, words)) return Evidence::kNone;
  const auto is_split = [](const Row& row) { return row.cells.size() > 1; };
  const auto names_ends = [](const Row& row) {
    return FindSourceColumn(row.cells) && FindDestinationColumn(row.cells);
  };
  if (is_split(rows.back()) && std::ranges::any_of(rows, names_ends)) return Evidence::kHeader;
  const size_t split = std::ranges::count_if(rows, is_split);
  if (2 * split > rows.size()) return Evidence::kMostRows;
  return is_split(rows.back()) ? Evidence::kLastRow : Evidence::kNone;
}

}  // namespace

bool LooksLikeNumber(absl::string_view cell) {
  return ReadWithMark(cell, '.') || ReadWithMark(cell, ',');
}

bool LooksLikeMeasure(absl::string_view cell, UnitScale scale) {
  const Quantity quantity = SplitUnit(cell);
  return LooksLikeNumber(scale(quantity.unit) ? quantity.number : cell);
}

size_t Row::width() const {
  size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
}

size_t Row::filled() const { return cells.size() - std::ranges::count(cells, ""); }

absl::StatusOr<Table> Table::Open(absl::string_view text, const Report& report) {
  Scanner in(text);
  // Excel's way to state the separator.
  const absl::string_view first = Scanner(text).TakeUntil("\n");
  const bool stated = first.size() == 5 && absl::StartsWithIgnoreCase(first, "sep=") &&
                      absl::StrContains(",;|\t:", first.back());
  if (stated) in.Take(first.size());
  return Surveyed(Table(in, stated ? first.back() : FindSeparator(in)), report);
}

absl::StatusOr<Table> Table::OpenSheet(absl::string_view text, bool has_points,
                                       const Report& report) {
  Table sheet(Scanner(text), ',');
  sheet.lines_in_cells_ = 0;
  BANDWAY_ASSIGN_OR_RETURN(sheet, Surveyed(sheet, report));
  if (has_points && sheet.decimal_mark_ == ',') sheet.decimal_mark_ = '\0';
  return sheet;
}

absl::StatusOr<Table> Table::Surveyed(Table table, const Report& report) {
  if (const int line = table.Survey(); line > 0) return report.Error(line, table.problem_);
  if (table.margin_ == kMaxColumns) {
    return report.Error(0, "the file has only comments and empty rows");
  }
  return table;
}

int Table::Survey() {
  Table pass = *this;
  margin_ = kMaxColumns;
  bool points = false;
  bool commas = false;
  Row row;
  while (pass.Next(row)) {
    const auto first_filled = std::ranges::find_if_not(row.cells, &std::string::empty);
    margin_ = std::min<size_t>(margin_, first_filled - row.cells.begin());
    for (const std::string& cell : row.cells) {
      points = points || Shows(cell, '.');
      commas = commas || Shows(cell, ',');
    }
  }
  if (points != commas) decimal_mark_ = points ? '.' : ',';
  problem_ = pass.problem_;
  return problem_ != nullptr ? row.line : 0;
}

std::vector<Table> Table::WithEachSeparator() const {
  std::vector<Table> tables = {*this};
  if (lines_in_cells_) return tables;
  for (const char separator : kSeparators) {
    Table other(in_, separator);
    if (separator != separator_ && other.Survey() == 0) tables.push_back(other);
  }
  return tables;
}

std::optional<Row> Table::LastComment() const {
  std::optional<Scanner> comment;
  Table ahead = *this;
  for (ahead.in_.Consume('\n'); ahead.AtComment(); ahead.in_.Consume('\n')) {
    comment = ahead.in_;
    ahead.in_.TakeUntil("\n");
  }
  if (!comment) return std::nullopt;
  absl::string_view text = comment->TakeUntil("\n");
  text.remove_prefix(std::min(text.find_first_not_of("#%"), text.size()));
  Row row;
  if (!Table(Scanner(text), separator_).Next(row)) return std::nullopt;
  row.line = comment->line();
  return row;
}

// The one with the best evidence, and the first among equals: commas are often strays.
char Table::FindSeparator(Scanner in) {
  const std::vector<Row> words = Table(in, ' ').Sample();
  const std::optional<Row> comment = Table(in, ' ').LastComment();
  char best = ' ';
  Evidence best_evidence = Evidence::kNone;
  for (const char separator : kSeparators) {
    const Evidence evidence = Weigh(separator, Table(in, separator).Sample(), words);
    if (evidence <= best_evidence) continue;
    if (evidence < Evidence::kHeader && IsWithinCells(separator, comment, words)) continue;
    best = separator;
    best_evidence = evidence;
  }
  return best;
}

std::vector<Row> Table::Sample() const {
  constexpr size_t kSampleCells = 4 * kMaxColumns;
  Table ahead = *this;
  std::vector<Row> rows;
  size_t cells = 0;
  Row row;
  while (rows.size() < kSampleRows && cells < kSampleCells && ahead.Next(row)) {
    cells += row.cells.size();
    rows.push_back(row);
  }
  // A row that breaks off still counts, so that its error is found with the right separator.
  if (ahead.problem_ != nullptr && row.cells.size() > 1) rows.push_back(row);
  return rows;
}

bool Table::Next(Row& row) {
  while (!in_.done() && problem_ == nullptr) {
    row.line = in_.line() - lines_in_cells_.value_or(0);
    row.cells.clear();
    SkipBlanks();
    if (AtComment()) in_.TakeUntil("\n");
    for (bool more = true; more && problem_ == nullptr;) {
      row.cells.push_back(TakeCell());
      if (row.cells.size() > kMaxColumns)
        problem_ = "this row has too many cells; the limit is 32768";
      SkipBlanks();
      if (separated_by_spaces() && in_.next() == '#') in_.TakeUntil("\n");
      more = separated_by_spaces() ? !in_.done() && in_.next() != '\n' : in_.Consume(separator_);
    }
    if (lines_in_cells_) lines_in_cells_ = in_.line() - row.line;
    in_.Consume('\n');
    if (problem_ == nullptr && row.width() > 0 && !IsPaddedComment(row)) {
      row.cells.erase(row.cells.begin(), row.cells.begin() + static_cast<ptrdiff_t>(margin_));
      return true;
    }
  }
  return false;
}

// Between separators, "#1 Site" is a name and "# note" is a comment.
bool Table::AtComment() const {
  if (in_.next() != '#' && in_.next() != '%') return false;
  const absl::string_view line = Scanner(in_).TakeUntil("\n");
  return separated_by_spaces() || !absl::StrContains(line, separator_) || line[1] == ' ' ||
         line[1] == line[0];
}

void Table::SkipBlanks() {
  while (in_.next() == ' ' || (in_.next() == '\t' && separator_ != '\t')) in_.Take(1);
}

std::string Table::TakeCell() {
  SkipBlanks();
  if (in_.next() == '"') {
    if (const std::optional<std::string> cell = TakeQuotedCell()) return std::string(Trim(*cell));
  }
  if (!separated_by_spaces()) {
    const char stops[] = {separator_, '\n'};
    return std::string(Trim(in_.TakeUntil({stops, 2})));
  }
  // NetworkX ends each line of an edge list with a dictionary.
  return std::string(Trim(in_.TakeUntil(in_.next() == '{' ? "\n" : " \t\n")));
}

// Gives nothing, and stays in place, where the quotes are part of the text: "Old" Town.
std::optional<std::string> Table::TakeQuotedCell() {
  const Scanner start = in_;
  std::string cell;
  in_.Take(1);
  while (true) {
    absl::StrAppend(&cell, in_.TakeUntil("\""));
    if (!in_.Consume('"')) break;
    if (in_.Consume('"')) {
      cell += '"';
      continue;
    }
    const bool spaced = absl::ascii_isblank(in_.next());
    SkipBlanks();
    if (in_.done() || in_.next() == '\n' || in_.next() == separator_) return cell;
    if (spaced && separated_by_spaces()) return cell;
    if (in_.line() != start.line()) break;
    in_ = start;
    return std::nullopt;
  }
  problem_ = "a quote in this row is never closed";
  return cell;
}

absl::StatusOr<double> Table::Number(absl::string_view cell, absl::string_view what, int line,
                                     const Report& report) const {
  const std::optional<double> with_point = ReadWithMark(cell, '.');
  const std::optional<double> with_comma = ReadWithMark(cell, ',');
  if (!with_point && !with_comma) {
    return report.Error(line, "the ", what, " ", Quote(cell), " is not a number");
  }
  if (!with_comma || with_point == with_comma) return *with_point;
  if (!with_point) return *with_comma;
  // Spreadsheets use semicolons where the comma is the decimal mark.
  const char usual = separator_ == ';' ? ',' : '.';
  if (decimal_mark_ != '\0' || absl::StrContains(cell, usual)) {
    return (decimal_mark_ != '\0' ? decimal_mark_ : usual) == '.' ? *with_point : *with_comma;
  }
  return report.Error(line, "the ", what, " ", Quote(cell), " could mean ", *with_point, " or ",
                      *with_comma, "; drop the mark if it parts thousands, or else add a zero at ",
                      "the end");
}

absl::StatusOr<Measure> Table::Measured(absl::string_view cell, UnitScale scale,
                                        absl::string_view what, int line,
                                        const Report& report) const {
  const Quantity quantity = SplitUnit(cell);
  const std::optional<double> unit = quantity.unit.empty() ? std::nullopt : scale(quantity.unit);
  BANDWAY_ASSIGN_OR_RETURN(const double number,
                           Number(unit ? quantity.number : cell, what, line, report));
  return Measure{number, unit};
}

}  // namespace bandway
