#include "core/readers/demands/matrix.h"

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "core/base/status.h"
#include "core/readers/limits.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

bool IsAmount(absl::string_view cell) {
  return MeansMissing(cell) || LooksLikeMeasure(cell, GigabitsIn);
}

// Whose rows and columns they are.
struct Layout {
  bool has_header = false;
  bool has_row_names = false;
  std::vector<NodeId> columns;  // And rows, where those have no names.
};

class MatrixReader {
 public:
  MatrixReader(const Table& table, const NodeFinder& nodes, Report& report)
      : table_(table), nodes_(nodes), report_(report) {}

  absl::StatusOr<Amounts> Read() && {
    FindTotals();
    BANDWAY_ASSIGN_OR_RETURN(const Layout layout, FindLayout());
    const size_t margin = layout.has_row_names ? 1 : 0;
    const size_t width = margin + layout.columns.size();
    Amounts amounts = {.format = "matrix"};
    absl::flat_hash_set<NodeId> sources;
    Row row;
    if (layout.has_header) Next(table_, row);
    while (Next(table_, row)) {
      if (row.width() > width || row.cells.size() < width) {
        return report_.Error(row.line, "this row of the matrix has ", Counted(row.width(), "cell"),
                             ", where ", width, " are expected");
      }
      NodeId source;
      if (layout.has_row_names) {
        BANDWAY_ASSIGN_OR_RETURN(source, nodes_.Find(row[0], row.line, report_));
      } else {
        source = layout.columns[sources.size()];
      }
      if (!sources.insert(source).second)
        return report_.Error(row.line, Quote(row[0]), " has two rows");
      for (size_t i = 0; i < layout.columns.size(); ++i) {
        BANDWAY_RETURN_IF_ERROR(
            ReadCell(row[margin + i], {source, layout.columns[i], row.line}, amounts));
      }
    }
    if (sources.size() < layout.columns.size()) {
      report_.Warn("shapes", 0, "the matrix has ", Counted(layout.columns.size(), "column"),
                   ", but only ", Counted(sources.size(), "row"));
    }
    report_.Assume("the rows of the matrix are sources, and its columns are destinations");
    return amounts;
  }

 private:
  bool IsTotal(absl::string_view cell) const { return NamesTotal(cell) && !nodes_.Has(cell); }

  // A column of totals is known by its name in the header. It is never the first, which may be a
  // corner such as "Total traffic".
  void FindTotals() {
    Table ahead = table_;
    Row header;
    Row below;
    ahead.Next(header);
    ahead.Next(below);
    first_line_ = header.line;
    for (size_t i = header.width(); i-- > 1 && !totals_;) {
      if (IsTotal(header[i])) totals_ = i;
    }
    lacks_corner_ = nodes_.Has(header[0]) && below.cells.size() > header.cells.size();
  }

  // Reads the next row that is no total, without its own.
  bool Next(Table& table, Row& row) {
    while (table.Next(row)) {
      const bool is_first = row.line == first_line_;
      const bool is_total = !is_first && IsTotal(row[0]);
      if (is_total || totals_) report_.Assume("the totals of the matrix do not count");
      if (is_total) continue;
      const size_t column = totals_.value_or(kMaxColumns) + (lacks_corner_ && !is_first ? 1 : 0);
      if (column < row.cells.size())
        row.cells.erase(row.cells.begin() + static_cast<ptrdiff_t>(column));
      return true;
    }
    return false;
  }

  absl::Status ReadCell(absl::string_view cell, Amounts::Entry entry, Amounts& amounts) {
    if (cell == "0" || cell.empty() || cell == "-") return absl::OkStatus();
    if (MeansMissing(cell)) {
      if (entry.source != entry.destination) {
        report_.Warn("unknown demands", entry.line, "took ", Quote(cell), " as no demand");
      }
      return absl::OkStatus();
    }
    BANDWAY_ASSIGN_OR_RETURN(const Measure amount,
                             table_.Measured(cell, GigabitsIn, "demand", entry.line, report_));
    entry.amount = amount.number;
    entry.unit = amount.unit.value_or(0);
    return entry.amount == 0 ? absl::OkStatus() : amounts.Add(entry, nodes_.network(), report_);
  }

  // Nodes may be named by numbers, so the shape decides as much as the first row does.
  absl::StatusOr<Layout> FindLayout() {
    Table ahead = table_;
    Row first;
    Next(ahead, first);
    size_t rows = 1;
    size_t widest = first.width();
    for (Row row; Next(ahead, row); ++rows) widest = std::max(widest, row.width());

    const size_t size = nodes_.network().node_count();
    const std::span<const std::string> after_corner =
        std::span(first.cells).first(first.width()).subspan(1);
    const bool numbers = std::ranges::all_of(after_corner, IsAmount);
    const bool names = AreDifferentNodes(after_corner);
    const auto fits = [&](size_t width) { return widest <= width && first.cells.size() >= width; };
    if (numbers && rows == size && fits(size) && IsAmount(first[0]) &&
        !(names && first[0].empty())) {
      return Layout{.columns = UnnamedColumns()};
    }
    if (numbers && rows == size && fits(size + 1) && nodes_.Has(first[0])) {
      return ColumnsFromRowNames();
    }
    // Numbers with a slip among them are no header, and reading them will name the slip.
    if (rows == size && fits(size) && !names && IsMostlyNumbers(first)) {
      return Layout{.columns = UnnamedColumns()};
    }
    if (numbers && !names) {
      return report_.Error(first.line, "a matrix without node names above it needs a row and a ",
                           "column for each of the network's ", size, " nodes, but this one has ",
                           Counted(rows, "row"), " and ", Counted(widest, "column"));
    }
    return ReadHeader(Respell(first), rows - 1, widest);
  }

  bool IsMostlyNumbers(const Row& row) const {
    const auto is_name = [&](const std::string& cell) {
      return !IsAmount(cell) && nodes_.Has(cell);
    };
    const size_t numbers = std::ranges::count_if(row.cells, LooksLikeNumber);
    return 2 * numbers > row.width() && std::ranges::none_of(row.cells, is_name);
  }

  // A header may be in capitals, which often lack accents. Each cell that can then mean only one
  // node gets that node's name.
  Row Respell(Row header) {
    const Network& network = nodes_.network();
    absl::flat_hash_map<std::u32string, std::optional<NodeId>> by_letters;
    for (const NodeId node : network.nodes()) {
      const auto [entry, added] = by_letters.emplace(Fold(network.node(node).name), node);
      if (!added) entry->second.reset();
    }
    // The corner comes last, so that "to" stays a corner where a column is for the node "TO".
    for (size_t i = header.width(); i-- > 0;) {
      std::string& cell = header.cells[i];
      const std::optional<NodeId> node = std::exchange(by_letters[Fold(cell)], std::nullopt);
      if (!node || nodes_.Has(cell)) continue;
      cell = network.node(*node).name;
      report_.Assume("case and accents do not matter in the header of the matrix");
    }
    return header;
  }

  absl::StatusOr<Layout> ReadHeader(const Row& header, size_t rows, size_t widest) {
    const bool has_corner = !nodes_.Has(header[0]);
    Layout layout = {.has_header = true, .has_row_names = has_corner || widest > header.width()};
    absl::flat_hash_set<NodeId> seen;
    for (size_t i = has_corner ? 1 : 0; i < header.width(); ++i) {
      BANDWAY_ASSIGN_OR_RETURN(const NodeId node, nodes_.Find(header[i], header.line, report_));
      if (!seen.insert(node).second)
        return report_.Error(header.line, Quote(header[i]), " has two columns");
      layout.columns.push_back(node);
    }
    if (!layout.has_row_names && rows != layout.columns.size()) {
      return report_.Error(header.line, "a matrix without node names beside it must be square, ",
                           "but this one has ", Counted(rows, "row"), " and ",
                           Counted(layout.columns.size(), "column"));
    }
    return layout;
  }

  absl::StatusOr<Layout> ColumnsFromRowNames() {
    Layout layout = {.has_row_names = true};
    Table ahead = table_;
    for (Row row; Next(ahead, row);) {
      BANDWAY_ASSIGN_OR_RETURN(layout.columns.emplace_back(),
                               nodes_.Find(row[0], row.line, report_));
    }
    report_.Assume("the columns of the matrix are in the order of its rows");
    return layout;
  }

  // The network's order, or rising order where the nodes are named by numbers.
  std::vector<NodeId> UnnamedColumns() {
    const Network& network = nodes_.network();
    std::vector<NodeId> columns;
    for (const NodeId node : network.nodes()) columns.push_back(node);
    const auto number = [&](NodeId node) { return ParseInteger(network.node(node).name); };
    if (std::ranges::all_of(columns, [&](NodeId node) { return number(node).has_value(); }) &&
        !std::ranges::is_sorted(columns, {}, number)) {
      std::ranges::sort(columns, {}, [&](NodeId node) { return std::pair(number(node), node); });
      report_.Warn("orders", 0, "the matrix names no nodes, so it is read in the order of their ",
                   "numbers, which is not the order of the network's file");
    }
    report_.Assume("the matrix runs through the nodes in order, from ",
                   Quote(network.node(columns.front()).name), " to ",
                   Quote(network.node(columns.back()).name));
    return columns;
  }

  bool AreDifferentNodes(std::span<const std::string> cells) const {
    absl::flat_hash_set<absl::string_view> seen;
    return std::ranges::all_of(cells, [&](const std::string& cell) {
      return nodes_.Has(cell) && seen.insert(cell).second;
    });
  }

  Table table_;
  int first_line_ = 0;
  std::optional<size_t> totals_;  // Their place in the header.
  bool lacks_corner_ = false;
  const NodeFinder& nodes_;
  Report& report_;
};

}  // namespace

absl::StatusOr<Amounts> ReadMatrix(Table table, const NodeFinder& nodes, Report& report) {
  return MatrixReader(table, nodes, report).Read();
}

}  // namespace bandway
