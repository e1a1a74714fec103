#include "core/readers/demands/tables.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "core/base/status.h"
#include "core/readers/demands/matrix.h"
#include "core/readers/syntax/header.h"
#include "core/readers/syntax/words.h"
#include "core/text/near_names.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

using Kind = Amounts::Kind;

bool NamesCount(absl::string_view key) {
  constexpr absl::string_view kWords[] = {"count",    "lightpaths", "wavelengths", "lambdas",
                                          "channels", "quantity",   "qty"};
  return std::ranges::any_of(kWords, [&](absl::string_view word) {
    return key == word || key == absl::StrCat("numberof", word) || key == absl::StrCat("num", word);
  });
}

bool NamesVolume(absl::string_view key) {
  constexpr absl::string_view kStarts[] = {"volume",   "traffic", "bandwidth",
                                           "capacity", "bitrate", "rate"};
  constexpr absl::string_view kEnds[] = {"bps", "bits", "gbs"};
  if (absl::EndsWith(key, "id") || absl::EndsWith(key, "type") || absl::EndsWith(key, "class"))
    return false;
  return std::ranges::any_of(kStarts, [&](auto start) { return absl::StartsWith(key, start); }) ||
         std::ranges::any_of(kEnds, [&](auto end) { return absl::EndsWith(key, end); });
}

bool NamesEither(absl::string_view key) {
  constexpr absl::string_view kWords[] = {"demand", "demands", "demandvalue",
                                          "value",  "amount",  "weight"};
  return IsOneOf(key, kWords);
}

struct Columns {
  size_t source = 0;
  size_t destination = 1;
  std::optional<size_t> amount;
  Kind kind = Kind::kCounts;
};

// Without a column of amounts each row is one lightpath, so a column that may be a misspelt one
// must not pass: one that holds numbers and is no id.
absl::Status CheckNoAmountIsMissed(const Header& header, Table table, const Report& report) {
  Row first;
  table.Next(first);
  const NearNames known({"count", "volume"});
  for (const size_t column : header.Unread()) {
    const absl::string_view name = header.row()[column];
    const std::string key = CanonicalKey(name);
    const bool is_id = key.empty() || key.ends_with("id") || key == "no" || key == "index";
    if (is_id || !LooksLikeNumber(first[column])) continue;
    const std::string hint = known.Suggest(name);
    return report.Error(
        header.row().line, "the column ", Quote(name), " holds numbers, but is ", "not known",
        !hint.empty()
            ? hint
            : "; name it \"count\" for lightpaths or \"volume\" for traffic, or add such a column");
  }
  return absl::OkStatus();
}

absl::StatusOr<Columns> ChooseColumns(Header& header, const Table& table, Report& report) {
  Columns columns = {header.source(), header.destination()};
  constexpr std::pair<bool (*)(absl::string_view), Kind> kKinds[] = {
      {NamesCount, Kind::kCounts}, {NamesVolume, Kind::kVolumes}, {NamesEither, Kind::kUnstated}};
  for (const auto& [matches, kind] : kKinds) {
    if (columns.amount) break;
    BANDWAY_ASSIGN_OR_RETURN(columns.amount, header.Take("amount", matches, report));
    if (columns.amount) columns.kind = kind;
  }
  if (!columns.amount) BANDWAY_RETURN_IF_ERROR(CheckNoAmountIsMissed(header, table, report));
  header.WarnOfUnread(report);
  return columns;
}

absl::Status AddRow(const Row& row, const Columns& columns, const Table& table,
                    const NodeFinder& nodes, Amounts& amounts, Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(const NodeId source, nodes.Find(row[columns.source], row.line, report));
  BANDWAY_ASSIGN_OR_RETURN(const NodeId destination,
                           nodes.Find(row[columns.destination], row.line, report));
  double amount = 1;
  const absl::string_view cell = columns.amount ? row[*columns.amount] : "";
  if (!cell.empty() || columns.kind == Kind::kVolumes) {
    BANDWAY_ASSIGN_OR_RETURN(
        amount,
        table.Number(cell, columns.kind == Kind::kCounts ? "count" : "volume", row.line, report));
  } else if (columns.amount && columns.kind == Kind::kUnstated) {
    return report.Error(row.line, "this row has no amount, though others do");
  } else if (columns.amount) {
    report.Assume("a row without a count is one lightpath");
  }
  if (source == destination && amount > 0 && columns.kind == Kind::kCounts) {
    return report.Error(row.line, "the source and the destination are both ",
                        Quote(row[columns.source]));
  }
  return amounts.Add({source, destination, row.line, amount}, nodes.network(), report);
}

absl::StatusOr<Amounts> ReadList(Table table, Header header, const NodeFinder& nodes,
                                 Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(const Columns columns, ChooseColumns(header, table, report));
  Amounts amounts = {.format = "list", .kind = columns.kind};
  for (Row row; table.Next(row);) {
    if (header.Repeats(row)) continue;
    BANDWAY_RETURN_IF_ERROR(header.Check(row, report));
    BANDWAY_RETURN_IF_ERROR(AddRow(row, columns, table, nodes, amounts, report));
  }
  return amounts;
}

absl::StatusOr<Amounts> ReadBareList(Table table, const Row& first, const NodeFinder& nodes,
                                     Report& report) {
  const Columns columns = {.amount = 2,
                           .kind = first.width() > 2 ? Kind::kUnstated : Kind::kCounts};
  Amounts amounts = {.format = "list", .kind = columns.kind};
  for (Row row; table.Next(row);) {
    if (row.width() < 2 || row.width() > 3) {
      return report.Error(row.line,
                          "expected a source, a destination and perhaps a count, but found ",
                          Quote(absl::StrJoin(row.cells, " | ")), "; a list with other columns ",
                          "needs a header such as \"source,destination,count\"");
    }
    BANDWAY_RETURN_IF_ERROR(AddRow(row, columns, table, nodes, amounts, report));
  }
  report.Assume("the columns are source, destination and amount");
  return amounts;
}

// Passes the titles, which are lone cells or sentences without a node, and gives the next row.
Row SkipTitles(Table& table, const NodeFinder& nodes, Report& report) {
  constexpr size_t kMaxTitleRows = 20;
  std::vector<Row> titles;
  Table ahead = table;
  Table before = table;
  for (Row row; titles.size() < kMaxTitleRows && ahead.Next(row); before = ahead) {
    const auto is_node = [&](const std::string& cell) { return nodes.Has(cell); };
    const bool prose = table.separated_by_spaces() && std::ranges::none_of(row.cells, is_node) &&
                       !LooksLikeNumber(row[0]) && row.width() > 3;
    if (prose || (row.filled() == 1 && !nodes.Has(row[row.width() - 1]))) {
      titles.push_back(row);
      continue;
    }
    for (const Row& title : titles) NoteTitle(title, report);
    table = before;
    return row;
  }
  Row first;
  Table(table).Next(first);
  return first;
}

}  // namespace

absl::StatusOr<Amounts> ReadDemandTable(Table table, const NodeFinder& nodes,
                                        const ColumnNames& /*columns*/, Report& report) {
  const auto is_data = [&](const Row& row, const Table&) {
    return nodes.Has(row[1]) && (nodes.Has(row[0]) || nodes.Has(row[2]) || row[0].empty());
  };
  BANDWAY_ASSIGN_OR_RETURN(std::optional<Header> header, Header::Find(table, is_data, report));
  if (header) return ReadList(table, *std::move(header), nodes, report);

  const Row first = SkipTitles(table, nodes, report);
  const bool starts_as_list = nodes.Has(first[0]) && nodes.Has(first[1]) &&
                              !LooksLikeNumber(first[1]) && !nodes.Has(first[2]);
  if (first.width() > 3 && !starts_as_list) return ReadMatrix(table, nodes, report);

  // With three columns or fewer it may be either, so both are tried.
  Report matrix_report = report;
  absl::StatusOr<Amounts> matrix = ReadMatrix(table, nodes, matrix_report);
  const size_t warnings = report.warnings().size();
  absl::StatusOr<Amounts> list = ReadBareList(table, first, nodes, report);
  if (list.ok() && report.warnings().size() == warnings) {
    if (!matrix.ok() || matrix->entries.empty() || matrix_report.warnings().size() > warnings)
      return list;
    return report.Error(first.line, "this could be a list or a matrix; add the header ",
                        "\"source,destination,count\", or node names above and beside the matrix");
  }
  const bool has_corner = !nodes.Has(first[0]) && nodes.Has(first[1]) && nodes.Has(first[2]) &&
                          !LooksLikeNumber(first[2]);
  if (!has_corner && (!matrix.ok() || matrix->entries.empty())) return list;
  report = std::move(matrix_report);
  return matrix;
}

}  // namespace bandway
