#include "core/readers/networks/node_sheet.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "core/readers/networks/attributes.h"
#include "core/readers/syntax/words.h"
#include "core/readers/workbooks/sheets.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// Moves `table` past it.
std::optional<Row> FindNodeHeader(Table& table, const ColumnNames& columns) {
  constexpr int kMostTitles = 20;
  constexpr absl::string_view kWords[] = {"city", "name",     "node",      "nodeid", "nodename",
                                          "id",   "label",    "site",      "siteid", "sitename",
                                          "lat",  "latitude", "converters"};
  const auto is_known = [&](const std::string& cell) {
    return IsOneOf(CanonicalKey(cell), kWords) ||
           std::ranges::any_of(columns, [&](const ColumnName& each) { return each.Matches(cell); });
  };
  Row row;
  for (int i = 0; i < kMostTitles && table.Next(row); ++i) {
    if (std::ranges::any_of(row.cells, is_known) && (row.filled() > 1 || row.cells.size() == 1)) {
      return row;
    }
  }
  return std::nullopt;
}

std::optional<size_t> FindIdColumn(Table table, const std::vector<DraftNode>& linked) {
  absl::flat_hash_set<absl::string_view> ids;
  for (const DraftNode& node : linked) ids.insert(node.id);
  std::vector<absl::flat_hash_set<absl::string_view>> found;
  for (Row row; table.Next(row);) {
    found.resize(std::max(found.size(), row.cells.size()));
    for (size_t column = 0; column < row.cells.size(); ++column) {
      if (row[column].empty()) continue;
      const auto id = ids.find(CanonicalId(row[column]));
      if (id != ids.end()) found[column].insert(*id);
    }
  }
  const auto best = std::ranges::max_element(found, {}, [](auto& each) { return each.size(); });
  if (best == found.end() || best->empty()) return std::nullopt;
  return best - found.begin();
}

class NodeSheetReader {
 public:
  NodeSheetReader(Row header, size_t id_column, const ColumnNames& columns, Report& report)
      : header_(std::move(header)),
        id_column_(id_column),
        report_(report),
        attributes_(draft_, columns, report) {
    for (size_t column = 0; column < header_.cells.size(); ++column) {
      const absl::string_view name = header_[column];
      const std::string key = CanonicalKey(name);
      if (key == "type" && !type_column_) type_column_ = column;
      // The other sheets call a node by its id, so a name replaces that only if the user says so.
      const bool is_named =
          std::ranges::any_of(columns, [&](const ColumnName& each) { return each.Matches(name); });
      const bool is_spare = column == id_column || key == "name" || key == "label" || key == "type";
      if (name.size() > kMaxNameBytes || (is_spare && !is_named)) header_.cells[column].clear();
    }
  }

  absl::StatusOr<SheetNodes> Read(Table table) && {
    SheetNodes read;
    absl::flat_hash_map<std::string, int> rows;
    for (Row row; table.Next(row);) {
      const std::string id = CanonicalId(row[id_column_]);
      if (id.empty()) {
        report_.Warn("rows without a node", row.line, "passed over this row, which names no node");
        continue;
      }
      if (const auto [other, added] = rows.emplace(id, row.line); !added) {
        return report_.Error(row.line, Quote(id), " is also in row ", other->second);
      }
      BANDWAY_RETURN_IF_ERROR(AddNode(id, row));
      read.types.emplace_back(type_column_ ? row[*type_column_] : "");
    }
    BANDWAY_RETURN_IF_ERROR(attributes_.Finish());
    read.nodes = std::move(draft_.nodes);
    return read;
  }

 private:
  absl::Status AddNode(const std::string& id, const Row& row) {
    Tree cells;
    BANDWAY_RETURN_IF_ERROR(cells.Open(Value::Kind::kObject, "", "", row.line, report_));
    for (size_t column = 0; column < row.cells.size(); ++column) {
      if (header_[column].empty() || row[column].empty()) continue;
      // No coordinate has thousands, so a comma in one is its decimal mark.
      const std::string pointed = absl::StrReplaceAll(row[column], {{",", "."}});
      BANDWAY_RETURN_IF_ERROR(cells.Add(Value::Kind::kString, header_[column],
                                        ParseNumber(pointed) ? pointed : row[column], row.line,
                                        report_));
    }
    cells.Close();
    return attributes_.AddNode({-row.line, id}, AttributesOf(cells.root()));
  }

  Row header_;  // Empty for the columns that are no attributes.
  size_t id_column_;
  std::optional<size_t> type_column_;
  Report& report_;
  Draft draft_;
  AttributeReader attributes_;
};

}  // namespace

absl::StatusOr<SheetNodes> ReadNodeSheet(const Sheet& sheet, const std::vector<DraftNode>& linked,
                                         const ColumnNames& columns, Report& report) {
  std::string text;
  BANDWAY_ASSIGN_OR_RETURN(Table table, OpenSheet(sheet, text, report));
  std::optional<Row> header = FindNodeHeader(table, columns);
  const std::optional<size_t> id_column = header ? FindIdColumn(table, linked) : std::nullopt;
  if (!id_column) {
    constexpr char kCause[] =
        "it needs a header such as \"name,latitude,longitude\", and the names that the links use";
    if (!columns.empty()) return report.Error(0, "--columns cannot apply to this sheet: ", kCause);
    report.Warn("sheets that are not read", 0, "this sheet is not used: ", kCause);
    return SheetNodes();
  }
  report.Assume("the nodes are in the sheet ", Quote(sheet.name), ", under ",
                Quote((*header)[*id_column]));
  return NodeSheetReader(*std::move(header), *id_column, columns, report).Read(table);
}

}  // namespace bandway
