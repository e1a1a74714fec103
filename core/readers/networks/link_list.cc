#include "core/readers/networks/link_list.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "core/base/status.h"
#include "core/readers/networks/attributes.h"
#include "core/readers/networks/lengths.h"
#include "core/readers/networks/link_columns.h"
#include "core/readers/networks/risk_groups.h"
#include "core/readers/syntax/header.h"
#include "core/readers/syntax/literal.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr absl::string_view kAddHeader = "add a header such as \"source,destination,length_km\"";
constexpr absl::string_view kColumnsFlag = "--columns";

// The numbers of nodes and links that some edge lists start with.
struct Declared {
  int line = 0;
  std::vector<int> numbers;
};

// Whether "A,B" or "node1,node2" is a link, and not a header: its names, or others like them, come
// again.
bool IsLink(const Row& row, Table rest) {
  const auto is_letter = [](absl::string_view cell) {
    return cell.size() == 1 && absl::ascii_isalpha(cell[0]);
  };
  // Nodes that are letters start at A, and "u,v" or "s,t" is a header above them.
  const bool starts_letters = row[0] == "A" || row[0] == "a";
  if (row.width() > 2)
    return absl::StartsWith(row[2], "{") || LooksLikeMeasure(row[2], KilometresIn);
  bool alone = true;
  for (Row other; rest.Next(other); alone = false) {
    if (other.cells == row.cells) continue;
    for (const absl::string_view end : {other[0], other[1]}) {
      if (end == row[0] || end == row[1] || (is_letter(end) && starts_letters)) return true;
    }
  }
  return alone && is_letter(row[0]);
}

// Whether the links of `table` have their attributes in dictionaries, as NetworkX writes them.
bool HasDictionaries(Table table) {
  for (Row row; table.Next(row);) {
    if (row.width() > 2) return row.width() == 3 && absl::StartsWith(row[2], "{");
  }
  return false;
}

// NumPy and many people write the header as a comment. It counts if it has a cell for each column,
// and tells more than rows without a header would be taken to mean.
std::optional<Header> HeaderInComment(Table table) {
  std::optional<Row> comment = table.LastComment();
  if (comment && comment->width() == 4 && KilometresIn((*comment)[3])) {
    comment->cells[2] += " " + std::exchange(comment->cells[3], "");  // "length (m)"
  }
  std::optional<Header> header = comment ? Header::Of(*comment) : std::nullopt;
  if (!header || HasDictionaries(table)) return std::nullopt;
  // A sentence may have "from" and "to" anywhere.
  if (table.separated_by_spaces() && header->source() + header->destination() > 1)
    return std::nullopt;
  const std::string third = CanonicalKey((*comment)[2]);
  if (comment->width() == 3 && !NamesSrlgs(third) &&
      (!NamesLength(third) || UnitInName(third).value_or(1) == 1)) {
    return std::nullopt;
  }
  size_t widest = 0;
  for (Row row; table.Next(row);) {
    if (row.width() < 2) return std::nullopt;
    widest = std::max(widest, row.width());
  }
  return widest > 2 && widest == comment->width() ? header : std::nullopt;
}

// Whether `row` is "0,1" or "0,1,2" above names, as pandas heads columns that have no names.
bool NumbersColumns(const Row& row, Table rest) {
  if (row[0] != "0" || row[1] != "1" || row.width() > 3 || (row.width() == 3 && row[2] != "2")) {
    return false;
  }
  size_t links = 0;
  for (Row other; rest.Next(other); ++links) {
    if (LooksLikeNumber(other[0]) || LooksLikeNumber(other[1])) return false;
  }
  return links > 0;
}

// What names of one series have in common: "R" for "R1", and "Site " for "Site A".
absl::string_view SeriesOf(absl::string_view name) {
  const size_t stem = name.find_last_not_of("0123456789") + 1;
  return name.substr(0, stem < name.size() ? stem : name.size() - 1);
}

class LinkListReader {
 public:
  LinkListReader(const Table& table, const ColumnNames& columns, Report& report)
      : table_(table), columns_(columns), report_(report) {}

  absl::StatusOr<Draft> Read() && {
    draft_.follows_columns = true;
    NamedColumns named = {kColumnsFlag, columns_};
    given_unit_ = TakeGivenUnit(named.names);
    const Table top = table_;
    BANDWAY_ASSIGN_OR_RETURN(std::optional<Header> header, FindHeader(named));
    const Declared declared = header ? Declared() : SkipPreamble();
    BANDWAY_RETURN_IF_ERROR(header ? ReadColumns(*std::move(header)) : ReadBareRows());
    if (draft_.links.empty()) {
      return report_.Error(0, "found no links, nor any other format of network; a list of links ",
                           "has two nodes on each line");
    }
    WarnOfUnitInTitle(top);
    BANDWAY_RETURN_IF_ERROR(MeetDeclared(declared));
    const auto number = [](const DraftNode& node) { return ParseInteger(node.id); };
    if (std::ranges::all_of(draft_.nodes,
                            [&](const DraftNode& node) { return number(node).has_value(); })) {
      std::ranges::sort(draft_.nodes, {},
                        [&](const DraftNode& node) { return std::pair(number(node), node.id); });
    }
    return std::move(draft_);
  }

 private:
  absl::StatusOr<std::optional<Header>> FindHeader(const NamedColumns& named) {
    if (!named.names.empty() && HasDictionaries(table_)) return std::nullopt;
    for (const ColumnName& column : named.names) {
      if (!IsOfNodes(column.field)) continue;
      return report_.Error(0, "--columns ", FieldName(column.field),
                           " does not apply: a list of links says nothing of its nodes");
    }
    // Below a header in a comment, "A B duct" is a link.
    const auto is_link = [&](const Row& row, const Table& rest) {
      return IsLink(row, rest) || (row[0].size() == 1 && HeaderInComment(table_));
    };
    BANDWAY_ASSIGN_OR_RETURN(auto header, Header::Find(table_, named, is_link, report_));
    if (header) return header;
    header = HeaderInComment(table_);
    if (header) report_.Assume("the comment on line ", header->row().line, " is the header");
    return header;
  }

  absl::Status ReadColumns(Header header) {
    BANDWAY_ASSIGN_OR_RETURN(const LinkColumns columns,
                             LinkColumns::Choose(std::move(header), table_, given_unit_, report_));
    for (Row row; table_.Next(row);) {
      BANDWAY_ASSIGN_OR_RETURN(std::optional<DraftLink> link, columns.Read(row, report_));
      if (!link) continue;
      BANDWAY_RETURN_IF_ERROR(AddEnds(row, link->spec));
      BANDWAY_RETURN_IF_ERROR(draft_.Add(*std::move(link), report_));
    }
    return absl::OkStatus();
  }

  // Passes the titles and the declared numbers above the first link.
  Declared SkipPreamble() {
    constexpr int kMaxRows = 20;
    Declared declared;
    Table ahead = table_;
    Row row;
    for (int i = 0; i < kMaxRows && ahead.Next(row); ++i, table_ = ahead) {
      const std::optional<int> first = ParseInteger(row[0]);
      if (row.width() == 1 && first && declared.numbers.size() < 2) {
        declared.numbers.push_back(*first);
      } else if (NumbersColumns(row, ahead)) {
        report_.Assume("line ", row.line, " numbers the columns");
        continue;
      } else if (declared.numbers.empty() && DeclaresBoth(row, ahead)) {
        declared.numbers = {*first, *ParseInteger(row[1])};
      } else if (IsTitle(row, ahead)) {
        NoteTitle(row, report_);
        continue;
      } else {
        break;
      }
      if (declared.line == 0) declared.line = row.line;
    }
    return declared;
  }

  // Whether `row` is "NODES LINKS", and not a link: the rest has that many links, and it could not
  // be one of them.
  static bool DeclaresBoth(const Row& row, Table rest) {
    if (row.width() != 2 || !ParseInteger(row[0]) || !ParseInteger(row[1])) return false;
    absl::flat_hash_set<std::string> ends;
    int links = 0;
    bool all_wider = true;
    for (Row other; ends.size() <= kMaxNodes && rest.Next(other); ++links) {
      ends.insert({std::string(other[0]), std::string(other[1])});
      all_wider = all_wider && other.width() > 2;
    }
    if (links == 0 || std::cmp_greater(ends.size(), *ParseInteger(row[0]))) return false;
    return all_wider ||
           (links == ParseInteger(row[1]) && !(ends.contains(row[0]) && ends.contains(row[1])));
  }

  // Words above rows of numbers are a title, and so is a lone cell.
  bool IsTitle(const Row& row, Table rest) const {
    if (row.filled() == 1) return !LooksLikeNumber(row[0]);
    Row next;
    return table_.separated_by_spaces() && !LooksLikeNumber(row[0]) && !LooksLikeNumber(row[1]) &&
           !LooksLikeMeasure(row[2], KilometresIn) && !absl::StartsWith(row[2], "{") &&
           rest.Next(next) && std::ranges::all_of(next.cells, LooksLikeNumber);
  }

  absl::Status ReadBareRows() {
    const Table rows = table_;
    const bool has_dictionaries = HasDictionaries(rows);
    AttributeReader attributes(draft_, has_dictionaries ? columns_ : ColumnNames(), report_);
    for (Row row; table_.Next(row);) {
      if (row.width() == 4 && KilometresIn(row[3]) && LooksLikeNumber(row[2])) {
        row.cells[2] += std::exchange(row.cells[3], "");
      }
      BANDWAY_RETURN_IF_ERROR(ReadBareRow(row, attributes));
    }
    if (given_unit_ && !has_dictionaries && !has_bare_numbers_) return UnitDoesNotApply(report_);
    BANDWAY_RETURN_IF_ERROR(CheckNoHeaderIsALink(rows));
    if (table_.separated_by_spaces() && !has_dictionaries) WarnOfNumbersInNames(rows);
    return attributes.Finish();
  }

  absl::Status ReadBareRow(const Row& row, AttributeReader& attributes) {
    const bool dictionary = absl::StartsWith(row[2], "{");
    if (row[0].empty() || row[1].empty() || row.width() > 3 ||
        !(dictionary || MeansMissing(row[2]) || LooksLikeMeasure(row[2], KilometresIn))) {
      return report_.Error(row.line, "expected two nodes and perhaps a length, but found ",
                           Quote(absl::StrJoin(row.cells, " | ")), "; if this is a list of ",
                           "links with other columns, ", kAddHeader, ", or name those of its own ",
                           "with ", SuggestEnds(kColumnsFlag, draft_.links.empty() ? row : Row()));
    }
    DraftLink link = {
        row.line, LinkDirection::kUnstated, {.a = CanonicalId(row[0]), .b = CanonicalId(row[1])}};
    BANDWAY_RETURN_IF_ERROR(AddEnds(row, link.spec));
    if (dictionary) {
      BANDWAY_ASSIGN_OR_RETURN(const Tree tree, ParseLiteral(row[2], row.line, report_));
      return attributes.AddLink(std::move(link), AttributesOf(*tree.root().begin()));
    }
    if (!MeansMissing(row[2])) {
      BANDWAY_ASSIGN_OR_RETURN(const Measure length,
                               table_.Measured(row[2], KilometresIn, "length", row.line, report_));
      link.spec.length_km = length.number * length.unit.value_or(given_unit_.value_or(1));
      has_bare_numbers_ = has_bare_numbers_ || !length.unit;
      report_.Assume("the third column is the length",
                     length.unit.value_or(given_unit_.value_or(1)) == 1 ? " in kilometres" : "");
    }
    return draft_.Add(std::move(link), report_);
  }

  // A header in words that are not known looks like a link, but its two names never come again and
  // are unlike the others. It is the first row and has no length, or else it names both ends.
  absl::Status CheckNoHeaderIsALink(Table rows) const {
    constexpr size_t kMaxRows = 20;
    Row row;
    for (size_t i = 0; i < kMaxRows && draft_.links.size() > 1 && rows.Next(row); ++i) {
      const LinkSpec& link = draft_.links[i].spec;
      const bool names_ends = link.a.size() > 1 && Header::Of(row);
      if (!(names_ends || (i == 0 && row.width() == 2)) || !StandsApart(link)) continue;
      const std::string doubt =
          absl::StrCat(Quote(link.a), " and ", Quote(link.b), " are in no other link");
      // Where no two links meet, standing apart says little.
      if (!names_ends && draft_.nodes.size() == 2 * draft_.links.size()) {
        report_.Warn("headers", row.line, doubt, "; if this row is a header, give ",
                     SuggestEnds(kColumnsFlag, row));
        continue;
      }
      return report_.Error(row.line, doubt, ", so this row may be a header; if it is, give ",
                           SuggestEnds(kColumnsFlag, row), ", and otherwise ", kAddHeader);
    }
    return absl::OkStatus();
  }

  bool StandsApart(const LinkSpec& link) const {
    if (link.a == link.b || LooksLikeNumber(link.a) || LooksLikeNumber(link.b)) return false;
    const auto is_like_an_end = [&](const std::string& name) {
      return !LooksLikeNumber(name) &&
             (SeriesOf(name) == SeriesOf(link.a) || SeriesOf(name) == SeriesOf(link.b));
    };
    return std::ranges::none_of(draft_.links, [&](const DraftLink& other) {
      const std::string& a = other.spec.a;
      const std::string& b = other.spec.b;
      return (a != link.a || b != link.b) && (is_like_an_end(a) || is_like_an_end(b));
    });
  }

  // `rows` start at the top of the file.
  void WarnOfUnitInTitle(Table rows) const {
    const auto says_km = [](const std::string& it) { return it.ends_with(" in kilometres"); };
    if (given_unit_ || std::ranges::none_of(report_.assumptions(), says_km)) return;
    for (Row row; rows.Next(row) && row.line < draft_.links.front().line;) {
      const std::optional<UnitWord> unit = UnitInTitle(absl::StrJoin(row.cells, " "));
      if (!unit || unit->kilometres == 1 || Header::Of(row)) continue;
      report_.Warn("units in titles", row.line, "this title says ", Quote(unit->word),
                   ", but the lengths are read as kilometres; if that is their unit, give ",
                   "--columns unit=", unit->word);
    }
  }

  // In "Albany Area 51", the number may belong to the name.
  void WarnOfNumbersInNames(Table rows) const {
    std::vector<int> lines_by_width[2];
    for (Row row; rows.Next(row);) {
      if (row.width() == 2 || (row.width() == 3 && LooksLikeNumber(row[2]))) {
        lines_by_width[row.width() - 2].push_back(row.line);
      }
    }
    const auto& [without, with] = lines_by_width;
    if (without.empty() || with.empty()) return;
    for (const int line : with.size() <= without.size() ? with : without) {
      report_.Warn("rows unlike the others", line, "only some rows have a length, and this one ",
                   with.size() <= without.size() ? "has: its number may belong to the name"
                                                 : "has none: a number may belong to a name",
                   "; a name with a space needs quotes");
    }
  }

  absl::Status AddEnds(const Row& row, const LinkSpec& link) {
    if (absl::StartsWith(row[0], "#")) {
      report_.Warn("links that start with \"#\"", row.line, "read this row as a link; a comment ",
                   "needs a space after its \"#\"");
    }
    BANDWAY_RETURN_IF_ERROR(AddNode(link.a, row.line));
    return AddNode(link.b, row.line);
  }

  absl::Status AddNode(const std::string& id, int line) {
    if (!ids_.insert(id).second) return absl::OkStatus();
    // A list declares no nodes, so a slip of the keyboard would quietly make a new one.
    const auto [twin, added] = by_letters_.emplace(Fold(id), draft_.nodes.size());
    if (!added) {
      const DraftNode& other = draft_.nodes[twin->second];
      report_.Warn("names that are nearly the same", line, Quote(id), " and ", Quote(other.id),
                   " on line ", other.line, " differ only in case or accents, and are two nodes");
    }
    return draft_.Add(DraftNode{line, id}, report_);
  }

  // Checks the declared numbers, and adds the numbered nodes that have no link.
  absl::Status MeetDeclared(const Declared& declared) {
    if (declared.numbers.empty()) return absl::OkStatus();
    const size_t links = draft_.links.size();
    if (declared.numbers.size() == 2 && std::cmp_not_equal(declared.numbers[1], links) &&
        std::cmp_not_equal(2 * int64_t{declared.numbers[1]}, links)) {
      return report_.Error(declared.line, "the file declares ", declared.numbers[1],
                           " links, but lists ", links);
    }
    const int nodes = declared.numbers[0];
    const size_t linked = draft_.nodes.size();
    if (std::cmp_equal(nodes, linked)) return absl::OkStatus();
    if (declared.numbers.size() == 1 && std::cmp_equal(nodes, links)) return absl::OkStatus();
    const int first = ids_.contains("0") ? 0 : 1;
    for (int i = 0; i < nodes && nodes <= kMaxNodes; ++i) {
      BANDWAY_RETURN_IF_ERROR(AddNode(absl::StrCat(first + i), declared.line));
    }
    if (std::cmp_not_equal(nodes, draft_.nodes.size())) {
      return report_.Error(declared.line, "the file declares ", nodes,
                           " nodes, but its links join ", linked);
    }
    report_.Assume("the declared nodes are numbered from ", first, ", and ", nodes - linked,
                   " of them have no link");
    return absl::OkStatus();
  }

  Table table_;
  const ColumnNames& columns_;
  std::optional<double> given_unit_;
  Report& report_;
  Draft draft_;
  bool has_bare_numbers_ = false;  // Lengths without a header or a unit.
  absl::flat_hash_set<std::string> ids_;
  absl::flat_hash_map<std::u32string, size_t> by_letters_;  // Into the draft's nodes.
};

}  // namespace

absl::StatusOr<Draft> ReadLinkList(Table table, const ColumnNames& columns, Report& report) {
  return LinkListReader(table, columns, report).Read();
}

}  // namespace bandway
