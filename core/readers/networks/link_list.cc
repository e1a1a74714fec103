#include "core/readers/networks/link_list.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/status.h"
#include "core/readers/networks/attributes.h"
#include "core/readers/syntax/header.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr absl::string_view kAddHeader = "add a header such as \"source,destination,length_km\"";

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
  if (row.width() > 2) return false;  // A link's third cell would be a number.
  bool alone = true;
  for (Row other; rest.Next(other); alone = false) {
    if (other.cells == row.cells) continue;
    for (const absl::string_view end : {other[0], other[1]}) {
      if (end == row[0] || end == row[1] || (is_letter(end) && is_letter(row[0]))) return true;
    }
  }
  return alone && is_letter(row[0]);
}

// Whether the rest of the table is a square of numbers with zeros on its diagonal.
bool IsMatrix(Table table) {
  size_t rows = 0;
  size_t width = 0;
  for (Row row; table.Next(row); ++rows) {
    if (rows == 0) width = row.width();
    if (row.width() != width || ParseNumber(row[rows]) != 0) return false;
  }
  return rows == width && rows > 2;
}

class LinkListReader {
 public:
  LinkListReader(const Table& table, Report& report) : table_(table), report_(report) {}

  absl::StatusOr<Draft> Read() && {
    BANDWAY_ASSIGN_OR_RETURN(std::optional<Header> header, Header::Find(table_, IsLink, report_));
    const Declared declared = header ? Declared() : SkipPreamble();
    BANDWAY_RETURN_IF_ERROR(header ? ReadColumns(*header) : ReadBareRows());
    if (draft_.links.empty()) {
      return report_.Error(0, "found no links, nor any other format of network; a list of links ",
                           "has two nodes on each line");
    }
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
  absl::Status ReadColumns(Header& header) {
    const auto names_length = [](absl::string_view key) {
      return KilometresPerUnit(key).has_value();
    };
    BANDWAY_ASSIGN_OR_RETURN(const auto length, header.Take("length", names_length, report_));
    BANDWAY_ASSIGN_OR_RETURN(const auto srlgs, header.Take("risk groups", NamesSrlgs, report_));
    BANDWAY_ASSIGN_OR_RETURN(
        const auto unavailable,
        header.Take("unavailable wavelengths", NamesUnavailableWavelengths, report_));
    std::optional<size_t> name;
    for (const absl::string_view word : {"name", "linkname", "link", "linkid", "id"}) {
      const auto matches = [&](absl::string_view key) { return !name && key == word; };
      BANDWAY_ASSIGN_OR_RETURN(const auto column, header.Take("name", matches, report_));
      if (column) name = column;
    }
    header.WarnOfUnread(report_);
    const double scale =
        length ? *KilometresPerUnit(CanonicalKey(header.row()[*length]), &report_) : 1;

    for (Row row; table_.Next(row);) {
      if (header.Repeats(row)) continue;
      BANDWAY_RETURN_IF_ERROR(header.Check(row, report_));
      LinkSpec link = {.name = name ? CanonicalId(row[*name]) : ""};
      if (length) BANDWAY_RETURN_IF_ERROR(ReadLength(row[*length], scale, row.line, link));
      if (srlgs) AddSrlgs(row[*srlgs], link);
      if (unavailable) {
        BANDWAY_RETURN_IF_ERROR(
            AddUnavailableWavelengths(row[*unavailable], row.line, link, report_));
      }
      BANDWAY_RETURN_IF_ERROR(AddLink(row, header.source(), header.destination(), std::move(link)));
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
           !LooksLikeNumber(row[2]) && !absl::StartsWith(row[2], "{") && rest.Next(next) &&
           std::ranges::all_of(next.cells, LooksLikeNumber);
  }

  absl::Status ReadBareRows() {
    if (IsMatrix(table_)) {
      return report_.Error(0, "this is a matrix, and a network is a list of links; a traffic ",
                           "matrix goes after --demands");
    }
    for (Row row; table_.Next(row);) {
      const bool dictionary = absl::StartsWith(row[2], "{");
      if (row[0].empty() || row[1].empty() || row.width() > 3 ||
          !(dictionary || MeansMissing(row[2]) ||
            LooksLikeNumber(absl::StripSuffix(absl::StripSuffix(row[2], "km"), " ")))) {
        return report_.Error(row.line, "expected two nodes and perhaps a length, but found ",
                             Quote(absl::StrJoin(row.cells, " | ")), "; if this is a list of ",
                             "links with other columns, ", kAddHeader);
      }
      LinkSpec link;
      if (dictionary) {
        BANDWAY_RETURN_IF_ERROR(ReadDictionary(row, link));
      } else {
        BANDWAY_RETURN_IF_ERROR(ReadLength(row[2], 1, row.line, link));
        if (link.length_km) report_.Assume("the third column is the length in kilometres");
      }
      BANDWAY_RETURN_IF_ERROR(AddLink(row, 0, 1, std::move(link)));
    }
    return absl::OkStatus();
  }

  // NetworkX writes an edge's attributes as {'length': 12.5, 'colour': 'red'}.
  absl::Status ReadDictionary(const Row& row, LinkSpec& link) {
    for (const absl::string_view entry :
         absl::StrSplit(row[2], absl::ByAnyChar("{,}"), absl::SkipWhitespace())) {
      const std::pair<absl::string_view, absl::string_view> parts = absl::StrSplit(entry, ':');
      if (const std::optional<double> scale =
              KilometresPerUnit(CanonicalKey(parts.first), &report_)) {
        BANDWAY_RETURN_IF_ERROR(ReadLength(Trim(parts.second), *scale, row.line, link));
      } else {
        report_.Assume("attributes other than a length or distance do not matter");
      }
    }
    return absl::OkStatus();
  }

  absl::Status ReadLength(absl::string_view cell, double scale, int line, LinkSpec& link) const {
    if (MeansMissing(cell)) return absl::OkStatus();
    if (absl::ConsumeSuffix(&cell, "km")) scale = 1;
    BANDWAY_ASSIGN_OR_RETURN(const double length,
                             table_.Number(Trim(cell), "length", line, report_));
    link.length_km = length * scale;
    return absl::OkStatus();
  }

  absl::Status AddLink(const Row& row, size_t source, size_t destination, LinkSpec link) {
    if (absl::StartsWith(row[0], "#")) {
      report_.Warn("links that start with \"#\"", row.line, "read this row as a link; a comment ",
                   "needs a space after its \"#\"");
    }
    link.a = CanonicalId(row[source]);
    link.b = CanonicalId(row[destination]);
    BANDWAY_RETURN_IF_ERROR(AddNode(link.a, row.line));
    BANDWAY_RETURN_IF_ERROR(AddNode(link.b, row.line));
    return draft_.Add(DraftLink{row.line, Direction::kUnstated, std::move(link)}, report_);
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
  Report& report_;
  Draft draft_;
  absl::flat_hash_set<std::string> ids_;
  absl::flat_hash_map<std::u32string, size_t> by_letters_;  // Into the draft's nodes.
};

}  // namespace

absl::StatusOr<Draft> ReadLinkList(Table table, const ColumnNames& /*columns*/, Report& report) {
  return LinkListReader(table, report).Read();
}

}  // namespace bandway
