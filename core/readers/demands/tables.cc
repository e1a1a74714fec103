#include "core/readers/demands/tables.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "absl/container/flat_hash_set.h"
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

constexpr absl::string_view kDemandColumnsFlag = "--demand-columns";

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

// These count only where they hold numbers and nothing else is the amount: "path bandwidth".
bool EndsAsVolume(absl::string_view key) {
  constexpr absl::string_view kEnds[] = {"bandwidth", "volume", "traffic", "datarate", "bw"};
  return std::ranges::any_of(kEnds, [&](auto end) { return absl::EndsWith(key, end); });
}

bool NamesVolumeUnit(absl::string_view key) {
  const absl::string_view measured = MeasuredBy(key).value_or("");
  return NamesVolume(measured) || NamesEither(measured) || EndsAsVolume(measured);
}

struct Columns {
  size_t source = 0;
  size_t destination = 1;
  std::optional<size_t> amount;
  Kind kind = Kind::kCounts;
  std::optional<size_t> unit;
  TermColumns terms;
  std::optional<size_t> volume_of_each;
  double unit_of_each = 1;  // The Gb/s in that column's unit.
};

// Without a column of amounts each row is one lightpath, so a column that may be a misspelt one
// must not pass: one that holds numbers and is no id.
absl::Status CheckNoAmountIsMissed(const Header& header, const Row& first, const Report& report) {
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
            : "; name it \"count\" for lightpaths or \"volume\" for traffic, or add such a column",
        hint.empty() ? "; " : " ", kDemandColumnsFlag,
        " count=NAME or volume=NAME names any other");
  }
  return absl::OkStatus();
}

absl::Status ChooseAmount(Header& header, const Row& first, Columns& columns,
                          const Report& report) {
  const bool counts = !header.Named(Field::kCount).empty();
  const bool volumes = !header.Named(Field::kVolume).empty();
  if (counts && volumes) {
    return report.Error(0, kDemandColumnsFlag, " takes a count or a volume, not both");
  }
  absl::flat_hash_set<std::string> numeric;
  for (const size_t column : header.Unread()) {
    if (LooksLikeMeasure(first[column], GigabitsIn))
      numeric.insert(CanonicalKey(header.row()[column]));
  }
  const std::pair<Header::KeyTest, Kind> choices[] = {
      {NamesCount, Kind::kCounts},
      {[](absl::string_view key) { return NamesVolume(key) && !NamesVolumeUnit(key); },
       Kind::kVolumes},
      {NamesEither, Kind::kUnstated},
      {[&](absl::string_view key) { return EndsAsVolume(key) && numeric.contains(key); },
       Kind::kVolumes}};
  for (const auto& [matches, kind] : std::span(choices).subspan(volumes ? 1 : 0)) {
    const Field field = kind == Kind::kCounts ? Field::kCount : Field::kVolume;
    BANDWAY_ASSIGN_OR_RETURN(const auto found, header.Take(field, matches, report));
    if (found.empty()) continue;
    columns.amount = found.front();
    columns.kind = kind;
    break;
  }
  return absl::OkStatus();
}

// As in an order for four circuits of 100G.
void ChooseVolumeOfEach(Header& header, const Row& first, Columns& columns) {
  for (const size_t column : header.Unread()) {
    const std::string key = CanonicalKey(header.row()[column]);
    if (!NamesVolume(key) || !LooksLikeMeasure(first[column], GigabitsIn)) continue;
    header.TakeAll([&](absl::string_view other) { return other == key; });
    columns.volume_of_each = column;
    columns.unit_of_each = GigabitsIn(LastWord(header.row()[column])).value_or(1);
    return;
  }
}

// 0 if there is none that can be read, which matters only if it is asked for.
double ReadVolumeOfEach(const Row& row, const Columns& columns, const Table& table,
                        const Report& report) {
  if (!columns.volume_of_each) return 0;
  const Measure volume =
      table.Measured(row[*columns.volume_of_each], GigabitsIn, "volume", row.line, report)
          .value_or(Measure{0});
  return volume.number * volume.unit.value_or(columns.unit_of_each) / columns.unit_of_each;
}

absl::StatusOr<Columns> ChooseColumns(Header& header, const Table& table, const Network& network,
                                      Report& report) {
  Columns columns = {header.source(), header.destination()};
  Row first;
  Table(table).Next(first);
  BANDWAY_RETURN_IF_ERROR(columns.terms.Take(header, network, report));
  // A plan says why it left each row out.
  header.TakeAll([](absl::string_view key) { return key == "reason"; });
  BANDWAY_RETURN_IF_ERROR(ChooseAmount(header, first, columns, report));
  if (!columns.amount) BANDWAY_RETURN_IF_ERROR(CheckNoAmountIsMissed(header, first, report));
  if (columns.amount && columns.kind == Kind::kCounts) ChooseVolumeOfEach(header, first, columns);
  if (columns.kind != Kind::kCounts) {
    BANDWAY_ASSIGN_OR_RETURN(auto units, header.Take(Field::kUnit, NamesVolumeUnit, report));
    if (units.empty()) units = header.TakeUnits(table, GigabitsIn);
    if (!units.empty()) columns.unit = units.front();
  } else if (!header.Named(Field::kUnit).empty()) {
    return report.Error(0, kDemandColumnsFlag, " unit does not apply: the file counts lightpaths");
  }
  for (const size_t column : header.Unread()) {
    const bool is_rate = !columns.amount && LooksLikeMeasure(first[column], GigabitsIn) &&
                         !LooksLikeNumber(first[column]);
    header.WarnOfUnread(
        column, is_rate ? "if it is the volume, give --demand-columns volume=NAME" : "", report);
  }
  return columns;
}

absl::StatusOr<Measure> ReadAmount(const Row& row, const Columns& columns, const Table& table,
                                   Report& report) {
  if (!columns.amount) return Measure{1};
  const absl::string_view cell = row[*columns.amount];
  if (columns.kind == Kind::kCounts) {
    if (cell.empty()) report.Assume("a row without a count is one lightpath");
    BANDWAY_ASSIGN_OR_RETURN(const double count,
                             table.Number(cell.empty() ? "1" : cell, "count", row.line, report));
    return Measure{count};
  }
  if (cell.empty() && columns.kind == Kind::kUnstated) {
    return report.Error(row.line, "this row has no amount, though others do");
  }
  BANDWAY_ASSIGN_OR_RETURN(Measure volume,
                           table.Measured(cell, GigabitsIn, "volume", row.line, report));
  if (volume.unit || !columns.unit || MeansMissing(row[*columns.unit])) return volume;
  volume.unit = GigabitsIn(row[*columns.unit]);
  if (volume.unit) return volume;
  return report.Error(row.line, Quote(row[*columns.unit]),
                      " is no unit of rate, such as Mb/s, Gbps or T");
}

absl::Status AddRow(const Row& row, const Columns& columns, const Table& table,
                    const NodeFinder& nodes, Amounts& amounts, Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(const NodeId source, nodes.Find(row[columns.source], row.line, report));
  BANDWAY_ASSIGN_OR_RETURN(const NodeId destination,
                           nodes.Find(row[columns.destination], row.line, report));
  BANDWAY_ASSIGN_OR_RETURN(const Measure amount, ReadAmount(row, columns, table, report));
  if (source == destination && amount.number > 0 && columns.kind == Kind::kCounts) {
    return report.Error(row.line, "the source and the destination are both ",
                        Quote(row[columns.source]));
  }
  BANDWAY_ASSIGN_OR_RETURN(StatedTerms terms, columns.terms.Read(row, nodes.network(), report));
  return amounts.Add(
      {source, destination, row.line, amount.number, amount.unit.value_or(0),
       Shared<StatedTerms>(std::move(terms)), ReadVolumeOfEach(row, columns, table, report)},
      nodes.network(), report);
}

absl::StatusOr<Amounts> ReadList(Table table, Header header, const NodeFinder& nodes,
                                 Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(const Columns columns,
                           ChooseColumns(header, table, nodes.network(), report));
  Amounts amounts = {.format = "list", .kind = columns.kind, .follows_columns = true};
  if (columns.amount) amounts.column_unit = GigabitsIn(LastWord(header.row()[*columns.amount]));
  if (columns.volume_of_each)
    amounts.volume_column = std::string(header.row()[*columns.volume_of_each]);
  amounts.has_unit_column = columns.unit.has_value();
  for (Row row; table.Next(row);) {
    BANDWAY_ASSIGN_OR_RETURN(const bool is_demand, header.IsRecord(row, report));
    if (!is_demand) continue;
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
    if (row.width() == 4 && GigabitsIn(row[3])) row.cells[2] += std::exchange(row.cells[3], "");
    if (row.width() < 2 || row.width() > 3) {
      return report.Error(row.line,
                          "expected a source, a destination and perhaps a count, but found ",
                          Quote(absl::StrJoin(row.cells, " | ")), "; a list with other columns ",
                          "needs a header such as \"source,destination,count\", or ",
                          SuggestEnds(kDemandColumnsFlag, row.line == first.line ? row : Row()));
    }
    if (row.line == first.line && !nodes.Has(row[0]) && !nodes.Has(row[1])) {
      return absl::InvalidArgumentError(
          absl::StrCat(nodes.Find(row[0], row.line, report).status().message(),
                       "; if this row is a header, give ", SuggestEnds(kDemandColumnsFlag, row)));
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

absl::StatusOr<Amounts> ReadListOrMatrix(Table table, const NodeFinder& nodes,
                                         const ColumnNames& columns, Report& report) {
  const auto is_data = [&](const Row& row, const Table&) {
    return nodes.Has(row[1]) && (nodes.Has(row[0]) || nodes.Has(row[2]) || row[0].empty());
  };
  BANDWAY_ASSIGN_OR_RETURN(std::optional<Header> header,
                           Header::Find(table, {kDemandColumnsFlag, columns}, is_data, report));
  if (header) return ReadList(table, *std::move(header), nodes, report);

  const Row first = SkipTitles(table, nodes, report);
  const bool starts_as_list =
      nodes.Has(first[0]) && nodes.Has(first[1]) &&
      ((!LooksLikeNumber(first[1]) && !nodes.Has(first[2]) && !NamesTotal(first[2])) ||
       (first.width() == 4 && GigabitsIn(first[3]) && !nodes.Has(first[3])));
  // A header in unknown words has no node and no number, and a matrix's first row has either.
  const auto is_data_cell = [&](const std::string& cell) {
    return MeansMissing(cell) || nodes.Has(cell) || LooksLikeMeasure(cell, GigabitsIn);
  };
  if (first.width() > 3 && std::ranges::none_of(first.cells, is_data_cell)) {
    absl::StatusOr<Amounts> matrix = ReadMatrix(table, nodes, report);
    if (matrix.ok()) return matrix;
    return absl::InvalidArgumentError(absl::StrCat(matrix.status().message(),
                                                   "; if this is the header of a list, give ",
                                                   SuggestEnds(kDemandColumnsFlag, Row())));
  }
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

}  // namespace

absl::StatusOr<Amounts> ReadDemandTable(Table table, const NodeFinder& nodes,
                                        const ColumnNames& columns, Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(Amounts amounts, ReadListOrMatrix(table, nodes, columns, report));
  amounts.UnifyUnits(report);
  return amounts;
}

}  // namespace bandway
