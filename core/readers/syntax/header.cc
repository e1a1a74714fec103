#include "core/readers/syntax/header.h"

#include <algorithm>
#include <string>

#include "absl/strings/str_join.h"
#include "core/base/status.h"
#include "core/readers/syntax/ends.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr size_t kMaxTitleRows = 20;

absl::Status CheckNotRepeated(const Row& row, size_t end, const Report& report) {
  const std::string key = CanonicalKey(row[end]);
  const auto same = [&](const std::string& cell) { return CanonicalKey(cell) == key; };
  if (std::ranges::count_if(row.cells, same) == 1) return absl::OkStatus();
  return report.Error(row.line, "two columns are named ", Quote(row[end]), "; remove one");
}

}  // namespace

absl::StatusOr<std::optional<Header>> Header::Find(
    Table& table, const std::function<bool(const Row&, Table)>& is_data, Report& report) {
  Table ahead = table;
  std::vector<Row> titles;
  std::optional<Row> half_header;
  for (Row row; titles.size() < kMaxTitleRows && ahead.Next(row); titles.push_back(row)) {
    const std::optional<size_t> source = FindSourceColumn(row.cells);
    const std::optional<size_t> destination = FindDestinationColumn(row.cells);
    if ((!source && !destination) || row.filled() < 2) continue;
    const bool sure = std::ranges::any_of(row.cells, SurelyNamesAnEnd);
    // Below a row like itself, "A,B" is data.
    if (!sure && !titles.empty() && titles.back().filled() >= row.filled()) break;
    if (std::ranges::any_of(row.cells, LooksLikeNumber) || is_data(row, ahead)) break;
    if (!source || !destination) {
      if (sure && !half_header && !table.separated_by_spaces()) half_header = row;
      continue;
    }
    Header header(row);
    header.source_ = *source;
    header.destination_ = *destination;
    for (const size_t end : {*source, *destination}) {
      BANDWAY_RETURN_IF_ERROR(CheckNotRepeated(row, end, report));
      header.taken_[end] = true;
    }
    for (const Row& title : titles) NoteTitle(title, report);
    table = ahead;
    return header;
  }
  if (!half_header) return std::nullopt;
  return report.Error(half_header->line, "the header ",
                      Quote(absl::StrJoin(half_header->cells, ", ")),
                      " names only one end; it needs a \"source\" and a \"destination\" column");
}

absl::StatusOr<std::optional<size_t>> Header::Take(
    absl::string_view what, const std::function<bool(absl::string_view)>& matches,
    const Report& report) {
  std::optional<size_t> found;
  for (const size_t column : Unread()) {
    if (!matches(CanonicalKey(row_[column]))) continue;
    if (found) {
      return report.Error(row_.line, "both ", Quote(row_[*found]), " and ", Quote(row_[column]),
                          " could be the ", what, "; remove or rename one");
    }
    found = column;
    taken_[column] = true;
  }
  return found;
}

std::vector<size_t> Header::Unread() const {
  std::vector<size_t> unread;
  for (size_t column = 0; column < taken_.size(); ++column) {
    if (!taken_[column] && !row_[column].empty()) unread.push_back(column);
  }
  return unread;
}

void Header::WarnOfUnread(Report& report) const {
  for (const size_t column : Unread()) {
    report.Warn("columns that are not used", row_.line, "the column ", Quote(row_[column]),
                " is not used");
  }
}

bool Header::Repeats(const Row& row) const {
  return row[source_] == row_[source_] && row[destination_] == row_[destination_];
}

absl::Status Header::Check(const Row& row, const Report& report) const {
  if (row.width() > row_.cells.size() || (row.width() > 0 && row_[row.width() - 1].empty())) {
    return report.Error(row.line, "the cell ", Quote(row[row.width() - 1]), " is beyond the ",
                        "header's columns; a name or number that holds the separator needs quotes");
  }
  for (const size_t end : {source_, destination_}) {
    if (!row[end].empty()) continue;
    return report.Error(row.line, "the row ", Quote(absl::StrJoin(row.cells, ", ")),
                        " has nothing under ", Quote(row_[end]));
  }
  return absl::OkStatus();
}

void NoteTitle(const Row& row, Report& report) {
  report.Assume("line ", row.line, " is a title: ", Quote(Trim(absl::StrJoin(row.cells, " "))));
}

}  // namespace bandway
