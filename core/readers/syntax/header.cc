#include "core/readers/syntax/header.h"

#include <algorithm>
#include <string>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_join.h"
#include "core/base/status.h"
#include "core/readers/syntax/ends.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr size_t kMaxTitleRows = 20;

std::string QuoteRow(const Row& row) { return Quote(absl::StrJoin(row.cells, ", ")); }

absl::Status LacksAnEnd(const Row& row, absl::string_view flag, const Report& report) {
  const bool has_one = FindSourceColumn(row.cells) || FindDestinationColumn(row.cells);
  return report.Error(row.line, "the header ", QuoteRow(row),
                      has_one ? " names only one end" : " does not name both ends",
                      "; it needs a \"source\" and a \"destination\" column, or ", flag,
                      " source=NAME,destination=NAME");
}

}  // namespace

absl::StatusOr<std::optional<Header>> Header::Find(
    Table& table, const NamedColumns& named, const std::function<bool(const Row&, Table)>& is_data,
    Report& report) {
  if (!named.names.empty()) return FindNamed(table, named, report);
  Table ahead = table;
  std::vector<Row> titles;
  std::optional<Row> half_header;
  for (Row row; titles.size() < kMaxTitleRows && ahead.Next(row); titles.push_back(row)) {
    if ((!FindSourceColumn(row.cells) && !FindDestinationColumn(row.cells)) || row.filled() < 2) {
      continue;
    }
    const bool sure = std::ranges::any_of(row.cells, SurelyNamesAnEnd);
    // Below a row like itself, "A,B" is data.
    if (!sure && !titles.empty() && titles.back().filled() >= row.filled()) break;
    if (std::ranges::any_of(row.cells, LooksLikeNumber) || is_data(row, ahead)) break;
    std::optional<Header> header = Of(row);
    if (!header) {
      if (sure && !half_header && !table.separated_by_spaces()) half_header = row;
      continue;
    }
    BANDWAY_RETURN_IF_ERROR(header->CheckEndsAreSingle(report));
    for (const Row& title : titles) NoteTitle(title, report);
    table = ahead;
    return header;
  }
  if (half_header) return LacksAnEnd(*half_header, named.flag, report);
  return std::nullopt;
}

// The separator was chosen without knowing the header's words, so the others are tried too.
absl::StatusOr<std::optional<Header>> Header::FindNamed(Table& table, const NamedColumns& named,
                                                        Report& report) {
  absl::Status nearest = report.Error(0, named.flag, " needs a header");
  std::optional<std::pair<size_t, bool>> nearness;
  for (Table ahead : table.WithEachSeparator()) {
    std::vector<Row> titles;
    for (Row row; titles.size() < kMaxTitleRows && ahead.Next(row); titles.push_back(row)) {
      Header header(row);
      const ColumnName* missing = header.TakeNamed(named.names);
      if (missing == nullptr && header.TakeEnds()) {
        BANDWAY_RETURN_IF_ERROR(header.CheckEndsAreSingle(report));
        for (const Row& title : titles) NoteTitle(title, report);
        table = ahead;
        return header;
      }
      const std::pair score(header.named_.size(), row.filled() > 1 && Of(row).has_value());
      if (row.filled() < 2 || (nearness && score <= *nearness)) continue;
      nearness = score;
      nearest = missing == nullptr
                    ? LacksAnEnd(row, named.flag, report)
                    : report.Error(row.line, named.flag, " ", Quote(missing->ToString()),
                                   ": there is no such column in ", QuoteRow(row));
    }
  }
  return nearest;
}

std::optional<Header> Header::Of(const Row& row) {
  Header header(row);
  return header.TakeEnds() ? std::optional(std::move(header)) : std::nullopt;
}

const ColumnName* Header::TakeNamed(const ColumnNames& names) {
  const ColumnName* missing = nullptr;
  for (const ColumnName& name : names) {
    const bool is_exact = std::ranges::count(row_.cells, name.name) > 0;
    const size_t before = named_.size();
    for (size_t column = 0; column < taken_.size(); ++column) {
      if (taken_[column] || !(is_exact ? row_[column] == name.name : name.Matches(row_[column]))) {
        continue;
      }
      taken_[column] = true;
      named_.emplace_back(name.field, column);
    }
    if (named_.size() == before && missing == nullptr) missing = &name;
  }
  return missing;
}

bool Header::TakeEnds() {
  std::vector<std::string> free = row_.cells;
  for (const auto& [field, column] : named_) free[column].clear();
  const auto find = [&](Field field, std::optional<size_t> guess) {
    const std::vector<size_t> columns = Named(field);
    return columns.empty() ? guess : columns.front();
  };
  const std::optional<size_t> source = find(Field::kSource, FindSourceColumn(free));
  const std::optional<size_t> destination = find(Field::kDestination, FindDestinationColumn(free));
  if (!source || !destination) return false;
  source_ = *source;
  destination_ = *destination;
  taken_[source_] = taken_[destination_] = true;
  return true;
}

absl::Status Header::CheckEndsAreSingle(const Report& report) const {
  for (const auto& [field, end] :
       {std::pair(Field::kSource, source_), {Field::kDestination, destination_}}) {
    const std::string key = CanonicalKey(row_[end]);
    const auto same = [&](const std::string& cell) { return CanonicalKey(cell) == key; };
    const size_t named = Named(field).size();
    if (named == 1 || (named == 0 && std::ranges::count_if(row_.cells, same) == 1)) continue;
    return report.Error(row_.line, "two columns are named ", Quote(row_[end]), "; remove one");
  }
  return absl::OkStatus();
}

std::vector<size_t> Header::Named(Field field) const {
  std::vector<size_t> columns;
  for (const auto& [its_field, column] : named_) {
    if (its_field == field) columns.push_back(column);
  }
  return columns;
}

absl::StatusOr<std::vector<size_t>> Header::Take(Field field, const KeyTest& match,
                                                 const Report& report) {
  std::vector<size_t> columns = Named(field);
  if (columns.empty()) columns = TakeAll(match);
  const bool is_amount = field == Field::kCount || field == Field::kVolume;
  const bool is_of_demands = field >= Field::kCount;
  for (size_t i = 1; i < columns.size(); ++i) {
    if (i == 1 && !is_of_demands &&
        CanonicalKey(row_[columns[0]]) == CanonicalKey(row_[columns[1]])) {
      continue;
    }
    return report.Error(row_.line, "both ", Quote(row_[columns[0]]), " and ",
                        Quote(row_[columns[i]]), " could be the ",
                        is_amount ? "amount" : FieldName(field), "; remove or rename one, or give ",
                        is_of_demands ? "--demand-columns " : "--columns ", FieldName(field),
                        "=NAME");
  }
  return columns;
}

std::vector<size_t> Header::TakeAll(const KeyTest& match) {
  std::vector<size_t> columns;
  for (size_t column = 0; column < taken_.size(); ++column) {
    if (taken_[column] || row_[column].empty() || !match(CanonicalKey(row_[column]))) continue;
    taken_[column] = true;
    columns.push_back(column);
  }
  return columns;
}

std::vector<size_t> Header::TakeUnits(Table rows, UnitScale scale) {
  std::vector<size_t> columns = TakeAll(NamesAnyUnit);
  if (columns.empty()) return columns;
  for (const size_t column : columns) taken_[column] = false;
  for (Row row; rows.Next(row);) {
    for (const size_t column : columns) {
      if (column >= row.cells.size()) break;
      if (scale(row[column])) taken_[column] = true;
    }
  }
  std::erase_if(columns, [&](size_t column) { return !taken_[column]; });
  return columns;
}

std::vector<size_t> Header::Unread() const {
  std::vector<size_t> unread;
  absl::flat_hash_set<absl::string_view> names = {""};
  for (size_t column = 0; column < taken_.size(); ++column) {
    if (!taken_[column] && names.insert(row_[column]).second) unread.push_back(column);
  }
  return unread;
}

void Header::WarnOfUnread(size_t column, absl::string_view advice, Report& report) const {
  report.Warn(advice.empty() ? "columns that are not used" : "columns that may be meant", row_.line,
              "the column ", Quote(row_[column]), " is not used", advice.empty() ? "" : "; ",
              advice);
}

absl::StatusOr<bool> Header::IsRecord(const Row& row, Report& report) const {
  if (row[source_] == row_[source_] && row[destination_] == row_[destination_]) return false;
  if (row.width() > row_.cells.size() || (row.width() > 0 && row_[row.width() - 1].empty())) {
    return report.Error(row.line, "the cell ", Quote(row[row.width() - 1]), " is beyond the ",
                        "header's columns; a name or number that holds the separator needs quotes");
  }
  for (const size_t end : {source_, destination_}) {
    if (!row[end].empty()) continue;
    if (NamesTotal(*std::ranges::find_if_not(row.cells, &std::string::empty))) {
      report.Assume("the rows of totals do not count");
      return false;
    }
    return report.Error(row.line, "the row ", QuoteRow(row), " has nothing under ",
                        Quote(row_[end]));
  }
  return true;
}

void NoteTitle(const Row& row, Report& report) {
  report.Assume("line ", row.line, " is a title: ", Quote(Trim(absl::StrJoin(row.cells, " "))));
}

std::string SuggestEnds(absl::string_view flag, const Row& row) {
  if (row[0].empty() || row[1].empty() || std::ranges::any_of(row.cells, LooksLikeNumber)) {
    return absl::StrCat(flag, " source=NAME,destination=NAME");
  }
  return absl::StrCat(flag, " ", Quote(absl::StrCat("source=", row[0], ",destination=", row[1])));
}

}  // namespace bandway
