#include "core/readers/networks/link_matrix.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_join.h"
#include "core/base/status.h"
#include "core/readers/networks/lengths.h"
#include "core/readers/networks/matrix_shape.h"
#include "core/readers/syntax/header.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

class LinkMatrixReader {
 public:
  LinkMatrixReader(MatrixShape shape, std::optional<double> unit, Report& report)
      : shape_(std::move(shape)), unit_(unit), report_(report) {}

  absl::StatusOr<Draft> Read() && {
    draft_.follows_columns = true;
    if (!unit_) unit_ = StatedUnit();
    DropColumnOfTotals();
    BANDWAY_RETURN_IF_ERROR(AddNodes());
    BANDWAY_RETURN_IF_ERROR(FindStandIn());
    BANDWAY_RETURN_IF_ERROR(ForEachEntry([&](const Entry& entry) { return AddArc(entry); }));
    if (arcs_.empty()) return report_.Error(0, "this is a matrix, but it holds no link");
    BANDWAY_RETURN_IF_ERROR(SetDirections());
    ExplainNumbers();
    return std::move(draft_);
  }

 private:
  struct Entry {
    size_t from;
    size_t to;
    int line;
    double value;
    std::optional<double> unit;  // If one follows the number.
  };

  void DropColumnOfTotals() {
    if (shape_.header.empty() || !NamesTotal(shape_.header.back())) return;
    report_.Assume("the matrix's last column holds totals");
    shape_.header.pop_back();
    --shape_.size;
    has_totals_ = true;
  }

  // The next row that is a node's, without its total.
  bool NextRow(Table& table, Row& row) const {
    while (table.Next(row)) {
      if (shape_.has_row_names && NamesTotal(row[0])) continue;
      const size_t width = shape_.size + (shape_.has_row_names ? 1 : 0);
      if (has_totals_ && row.width() <= width + 1 && row.cells.size() > width)
        row.cells.resize(width);
      return true;
    }
    return false;
  }

  // A header may be in capitals, which often lack accents. The rows' spelling counts.
  void RespellHeader() {
    absl::flat_hash_map<std::u32string, std::vector<std::string*>> by_letters;
    for (std::string& name : shape_.header) by_letters[Fold(name)].push_back(&name);
    Table table = shape_.body;
    for (Row row; table.Next(row);) {
      const auto found = by_letters.find(Fold(CanonicalId(row[0])));
      if (found != by_letters.end() && found->second.size() == 1)
        *found->second[0] = CanonicalId(row[0]);
    }
  }

  absl::Status AddNodes() {
    if (shape_.has_row_names && !shape_.header.empty()) RespellHeader();
    for (const Row& title : shape_.titles) NoteTitle(title, report_);
    size_t rows = 0;
    Table table = shape_.body;
    for (Row row; NextRow(table, row); ++rows) {
      if (rows == shape_.size) return WrongHeight(row.line, "more");
      std::string id = absl::StrCat(rows + 1);
      if (shape_.has_row_names) id = CanonicalId(row[0]);
      if (!shape_.header.empty()) id = shape_.header[rows];
      // Each of its links holds a copy.
      if (id.size() > kMaxNameBytes) {
        return report_.Error(row.line, "this node's name is longer than ", kMaxNameBytes, " bytes");
      }
      index_.emplace(id, rows);
      BANDWAY_RETURN_IF_ERROR(draft_.Add(DraftNode{row.line, id}, report_));
    }
    if (rows < shape_.size) return WrongHeight(0, absl::StrCat("only ", rows));
    if (shape_.declared && std::cmp_not_equal(*shape_.declared, rows)) {
      return report_.Error(0, "the file declares ", *shape_.declared, " nodes, but its matrix has ",
                           rows);
    }
    if (!shape_.has_row_names && shape_.header.empty()) {
      report_.Assume("the matrix names no nodes, so they are numbered from 1");
    }
    return absl::OkStatus();
  }

  absl::Status WrongHeight(int line, absl::string_view rows) const {
    return report_.Error(line, "this matrix has ", shape_.size, " columns, but ", rows, " rows");
  }

  // The node whose row this is, which is the `position`th.
  absl::StatusOr<size_t> NodeOf(const Row& row, size_t position, std::vector<bool>& seen) const {
    const size_t width = shape_.size + (shape_.has_row_names ? 1 : 0);
    // A lower triangle may leave out the rest of each row.
    const bool lower = row.cells.size() == width - shape_.size + position + 1;
    if (row.width() > width || (row.cells.size() < width && !lower)) {
      return report_.Error(row.line, "this row of the matrix has ",
                           Counted(row.cells.size(), "cell"), ", where ", width, " are expected");
    }
    if (!shape_.has_row_names) return position;
    const auto found = index_.find(CanonicalId(row[0]));
    if (found == index_.end()) {
      return report_.Error(row.line, Quote(row[0]), " has a row in the matrix, but no column");
    }
    if (seen[found->second]) return report_.Error(row.line, Quote(row[0]), " has two rows");
    seen[found->second] = true;
    return found->second;
  }

  // Visits the numbers that may be links. Nothing is kept, since nearly all may be stand-ins.
  template <typename Visit>
  absl::Status ForEachEntry(Visit visit) const {
    const size_t margin = shape_.has_row_names ? 1 : 0;
    std::vector<bool> seen(shape_.size);
    Table table = shape_.body;
    Row row;
    for (size_t position = 0; NextRow(table, row); ++position) {
      BANDWAY_ASSIGN_OR_RETURN(const size_t from, NodeOf(row, position, seen));
      for (size_t to = 0; margin + to < row.cells.size(); ++to) {
        const absl::string_view cell = MarksLink(row[margin + to]) ? "1" : row[margin + to];
        if (MeansNoLink(cell) || (from == to && !LooksLikeNumber(cell))) continue;
        BANDWAY_ASSIGN_OR_RETURN(const Measure measure,
                                 table.Measured(cell, KilometresIn, "entry", row.line, report_));
        if (measure.number == 0) continue;
        BANDWAY_RETURN_IF_ERROR(visit(Entry{from, to, row.line, measure.number, measure.unit}));
      }
    }
    return absl::OkStatus();
  }

  // Programs that want a number in every cell write a large one for infinity.
  absl::Status FindStandIn() {
    double greatest = 0;
    size_t uses = 0;
    BANDWAY_RETURN_IF_ERROR(ForEachEntry([&](const Entry& entry) {
      if (entry.value > greatest) uses = 0;
      greatest = std::max(greatest, entry.value);
      uses += entry.value == greatest ? 1 : 0;
      return absl::OkStatus();
    }));
    const auto is_power_of_ten = [](double number) {
      return number == std::pow(10, std::round(std::log10(number)));
    };
    const bool nines = greatest >= 999 && is_power_of_ten(greatest + 1);
    const bool round = greatest * unit_.value_or(1) >= 10'000 && is_power_of_ten(greatest);
    if (greatest < 1e9 && !((nines || round) && (uses > 2 || greatest >= 9999))) {
      return absl::OkStatus();
    }
    stand_in_ = greatest;
    report_.Warn("stand-ins", 0, "took ", greatest, " in the matrix to mean no link (",
                 Counted(uses, "cell"), ")");
    return absl::OkStatus();
  }

  absl::Status AddArc(const Entry& entry) {
    if (entry.value == stand_in_) return absl::OkStatus();
    const double km = entry.value * entry.unit.value_or(unit_.value_or(1));
    if (entry.from != entry.to) arcs_[{entry.from, entry.to}] = km;
    LinkSpec link = {
        .a = draft_.nodes[entry.from].id, .b = draft_.nodes[entry.to].id, .length_km = km};
    return draft_.Add(DraftLink{entry.line, LinkDirection::kOneWay, std::move(link)}, report_);
  }

  absl::Status SetDirections() {
    constexpr double kTolerance = 0.1;
    size_t above = 0;
    size_t mirrored = 0;
    for (const auto& [ends, value] : arcs_) {
      above += ends.first < ends.second ? 1 : 0;
      const auto back = arcs_.find(std::pair(ends.second, ends.first));
      if (back == arcs_.end()) continue;
      mirrored += std::abs(back->second - value) <= kTolerance * std::max(back->second, value);
    }
    const bool triangle = above == 0 || above == arcs_.size();
    // Few networks link most pairs of their nodes, but traffic does.
    const size_t pairs = shape_.size * (shape_.size - 1) / (triangle ? 2 : 1);
    const bool dense = shape_.size > 3 && 10 * arcs_.size() >= 9 * pairs;
    if (!triangle && (dense ? mirrored : 2 * mirrored) < arcs_.size()) {
      return report_.Error(0, "this is a matrix whose two halves differ, and links are two-way; a ",
                           "traffic matrix goes after --demands");
    }
    if (triangle) {
      report_.Assume("one half of the matrix gives the links, which are two-way");
      for (DraftLink& link : draft_.links) link.direction = LinkDirection::kBothWays;
    }
    if (dense) {
      report_.Warn("full matrices", 0,
                   "the matrix links nearly every node to every other; a table of ",
                   "distances by any route is no network, and traffic goes after --demands");
    }
    return absl::OkStatus();
  }

  void ExplainNumbers() {
    if (unit_) return;
    const auto all = [&](auto holds) {
      return std::ranges::all_of(arcs_, [&](const auto& arc) { return holds(arc.second); });
    };
    if (all([](double value) { return value == 1; })) {
      report_.Assume("a 1 in the matrix is a link, whose length is unknown");
      for (DraftLink& link : draft_.links) link.spec.length_km.reset();
      return;
    }
    report_.Assume(
        "the numbers in the matrix are the lengths of links, in kilometres unless a unit follows");
    if (all([](double value) { return value == 1 || value == 2 || value == 3; })) {
      report_.Warn("small numbers", 0, "the matrix holds only 1, 2 or 3, which are read as ",
                   "kilometres; if they count parallel links, list the links one to a row");
    }
  }

  // The kilometres in a unit that the corner or a title names, as in "Distance (miles)".
  std::optional<double> StatedUnit() const {
    std::string words = shape_.corner;
    for (const Row& title : shape_.titles)
      absl::StrAppend(&words, " ", absl::StrJoin(title.cells, " "));
    const std::optional<UnitWord> unit = UnitInTitle(words);
    if (!unit) return std::nullopt;
    report_.Assume("the numbers in the matrix are the lengths of links in ", Quote(unit->word));
    return unit->kilometres;
  }

  MatrixShape shape_;
  std::optional<double> unit_;  // The kilometres in that of the numbers that have none.
  Report& report_;
  Draft draft_;
  absl::flat_hash_map<std::string, size_t> index_;  // Into the draft's nodes.
  absl::flat_hash_map<std::pair<size_t, size_t>, double> arcs_;
  std::optional<double> stand_in_;
  bool has_totals_ = false;  // In a last column.
};

}  // namespace

absl::StatusOr<Draft> ReadLinkMatrix(MatrixShape shape, ColumnNames columns, Report& report) {
  const std::optional<double> unit = TakeGivenUnit(columns);
  if (!columns.empty()) {
    return report.Error(0, "--columns ", Quote(columns.front().ToString()),
                        " does not apply to a matrix");
  }
  return LinkMatrixReader(std::move(shape), unit, report).Read();
}

}  // namespace bandway
