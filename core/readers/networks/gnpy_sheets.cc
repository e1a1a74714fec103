#include "core/readers/networks/gnpy_sheets.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "core/base/status.h"
#include "core/readers/networks/arcs.h"
#include "core/readers/networks/link_list.h"
#include "core/readers/networks/risk_groups.h"
#include "core/readers/syntax/words.h"
#include "core/readers/workbooks/sheets.h"
#include "core/text/near_names.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr size_t kGnpyHeaderRows = 20;
constexpr double kGnpyDefaultKm = 80;

using SheetRow = std::span<const Cell>;

std::vector<int> ColumnsKeyed(SheetRow row, absl::string_view key) {
  std::vector<int> columns;
  for (const Cell& cell : row) {
    if (CanonicalKey(cell.text) == key) columns.push_back(cell.column);
  }
  return columns;
}

// The first row with a cell of this CanonicalKey, or an empty one.
SheetRow RowWith(const Sheet& sheet, absl::string_view key) {
  for (const SheetRow row : sheet.Rows(kGnpyHeaderRows)) {
    if (!ColumnsKeyed(row, key).empty()) return row;
  }
  return {};
}

// Reads the `columns` of the links, from their `header` down.
absl::StatusOr<Draft> ReadSpans(const Sheet& sheet, SheetRow header,
                                const std::vector<int>& columns, const ColumnNames& names,
                                Report& report) {
  const absl::flat_hash_set<int> kept(columns.begin(), columns.end());
  Sheet part = {.name = sheet.name, .has_merged_rows = sheet.has_merged_rows};
  for (const Cell& cell : sheet.cells) {
    if (cell.row >= header.front().row && kept.contains(cell.column)) part.cells.push_back(cell);
  }
  std::string text;
  BANDWAY_ASSIGN_OR_RETURN(const Table table, OpenSheet(part, text, report));
  return ReadLinkList(table, names, report);
}

// Whether two rows have one cable, east or west.
bool ShareCable(const Sheet& sheet, SheetRow header) {
  const std::vector<int> columns = ColumnsKeyed(header, "cableid");
  absl::flat_hash_map<absl::string_view, int> rows;
  return std::ranges::any_of(sheet.cells, [&](const Cell& cell) {
    return std::ranges::binary_search(columns, cell.column) && cell.row > header.front().row &&
           rows.emplace(cell.text, cell.row).first->second != cell.row;
  });
}

// The spans, each from Node A to Node Z, with their lengths that way and back.
struct Spans {
  Draft east;
  absl::flat_hash_map<int, double> west_km;  // By row, where it is given.
};

absl::StatusOr<Spans> ReadBothWays(const Sheet& sheet, const ColumnNames& names, Report& report) {
  constexpr absl::string_view kOptical[] = {"fibertype", "lineicatt", "conin",
                                            "conout",    "pmd",       "cableid"};
  const SheetRow header = RowWith(sheet, "nodea");
  const std::vector<int> distances = ColumnsKeyed(header, "distancekm");
  const auto is_named = [&](absl::string_view cell) {
    return std::ranges::any_of(names, [&](const ColumnName& each) { return each.Matches(cell); });
  };
  const bool has_west =
      distances.size() == 2 && std::ranges::count(names, Field::kLength, &ColumnName::field) == 0;
  std::vector<int> east;
  for (const Cell& cell : header) {
    if (has_west && cell.column == distances[1]) continue;
    if (is_named(cell.text) || !IsOneOf(CanonicalKey(cell.text), kOptical))
      east.push_back(cell.column);
  }
  Spans spans;
  BANDWAY_ASSIGN_OR_RETURN(spans.east, ReadSpans(sheet, header, east, names, report));
  if (!is_named("Cable id") && ShareCable(sheet, header)) {
    WarnOfUnusedSrlgs("column", "Cable id", header.front().row, report);
  }
  if (!has_west) return spans;
  Report repeats = report;
  BANDWAY_ASSIGN_OR_RETURN(
      const Draft west,
      ReadSpans(sheet, header,
                {ColumnsKeyed(header, "nodea")[0], ColumnsKeyed(header, "nodez")[0], distances[1]},
                {}, repeats));
  for (const DraftLink& span : west.links) {
    if (span.spec.length_km) spans.west_km[span.line] = *span.spec.length_km;
  }
  return spans;
}

// Joins the spans between each two ROADMs into a link.
class SpanJoiner {
 public:
  SpanJoiner(Spans spans, SheetNodes sites, Report& report)
      : spans_(std::move(spans.east.links)),
        west_km_(std::move(spans.west_km)),
        sites_(std::move(sites)),
        report_(report),
        joined_(spans_.size()) {}

  absl::StatusOr<Draft> Join() && {
    BANDWAY_RETURN_IF_ERROR(FindSpansOfSites());
    for (size_t i = 0; i < sites_.nodes.size(); ++i) {
      BANDWAY_RETURN_IF_ERROR(Classify(sites_.nodes[i], sites_.types[i]));
    }
    for (const DraftNode& roadm : draft_.nodes) {
      for (const size_t span : by_id_[roadm.id].spans) {
        if (!joined_[span]) BANDWAY_RETURN_IF_ERROR(Follow(roadm.id, span));
      }
    }
    for (size_t i = 0; i < spans_.size(); ++i) {
      if (joined_[i]) continue;
      report_.Warn("fibres that no ROADM feeds", spans_[i].line, "dropped this span, which leads ",
                   "to no ROADM");
    }
    report_.Assume(
        "the ROADMs are the nodes, and the fibres and amplifiers between two are one link");
    draft_.coordinates = Coordinates::kUnstated;
    draft_.follows_columns = true;
    return std::move(draft_);
  }

 private:
  struct Site {
    std::vector<size_t> spans;
    bool is_roadm = false;
  };

  absl::Status FindSpansOfSites() {
    std::vector<std::string> ids;
    for (const DraftNode& site : sites_.nodes) by_id_[ids.emplace_back(site.id)];
    for (size_t i = 0; i < spans_.size(); ++i) {
      DraftLink& span = spans_[i];
      for (const std::string& end : {span.spec.a, span.spec.b}) {
        if (!by_id_.contains(end)) {
          return report_.Error(span.line, Quote(end), " is not in the sheet of nodes",
                               NearNames(std::move(ids)).Suggest(end));
        }
        by_id_[end].spans.push_back(i);
      }
      if (span.spec.length_km.value_or(0) < 0) return Negative(span);
      if (west_km_.contains(span.line) && west_km_[span.line] < 0) return Negative(span);
      if (span.spec.length_km) continue;
      report_.Warn("spans without a distance", span.line, "this span has no distance; took ",
                   kGnpyDefaultKm, " km, as GNPy does");
      span.spec.length_km = kGnpyDefaultKm;
    }
    return absl::OkStatus();
  }

  absl::Status Negative(const DraftLink& span) const {
    return report_.Error(span.line, "this span has a distance below 0");
  }

  // As in GNPy, any other word means ILA, and an ILA that lacks two spans is a ROADM.
  absl::Status Classify(const DraftNode& node, absl::string_view type) {
    Site& site = by_id_[node.id];
    const size_t degree = site.spans.size();
    if (type == "FUSED" && degree != 2) {
      return report_.Error(node.line, Quote(node.id), " is FUSED, so it needs 2 spans, but has ",
                           degree);
    }
    site.is_roadm = type == "ROADM" || degree != 2;
    if (type == "ILA" && site.is_roadm) {
      report_.Warn("amplifiers that are ROADMs", node.line, Quote(node.id), " is an ILA with ",
                   Counted(degree, "span"), "; took it as a ROADM, as GNPy does");
    } else if (type.empty()) {
      report_.Assume("a site without a type is an amplifier if it has two spans, else a ROADM");
    } else if (type != "ROADM" && type != "ILA" && type != "FUSED") {
      report_.Warn("unknown types", node.line, "the type ", Quote(type), " is not ROADM, ILA or ",
                   "FUSED; took ", Quote(node.id), site.is_roadm ? " as a ROADM" : " as an ILA",
                   ", as GNPy does");
    }
    return site.is_roadm ? draft_.Add(node, report_) : absl::OkStatus();
  }

  absl::Status Follow(const std::string& roadm, size_t first) {
    const auto to_metres = [](double km) { return std::round(km * 1000); };
    DraftLink link = {
        spans_[first].line, LinkDirection::kBothWays, {spans_[first].spec.name, roadm, roadm}};
    double metres_out = 0;
    double metres_back = 0;
    for (size_t i = first;;) {
      joined_[i] = true;
      const DraftLink& span = spans_[i];
      const bool eastward = span.spec.a == link.spec.b;
      const double east = *span.spec.length_km;
      const double west = west_km_.contains(span.line) ? west_km_[span.line] : east;
      metres_out += to_metres(eastward ? east : west);
      metres_back += to_metres(eastward ? west : east);
      AddRestrictions(span, link);
      link.spec.b = eastward ? span.spec.b : span.spec.a;
      const Site& site = by_id_[link.spec.b];
      if (site.is_roadm) break;
      i = site.spans[site.spans[0] == i ? 1 : 0];
    }
    link.spec.length_km = metres_out / 1000;
    AddLengthOfWayBack(metres_back / 1000, link.line, link, report_);
    return draft_.Add(std::move(link), report_);
  }

  static void AddRestrictions(const DraftLink& span, DraftLink& link) {
    const auto append = [](const auto& items, auto& list) {
      list.insert(list.end(), items.begin(), items.end());
    };
    append(span.spec.srlgs, link.spec.srlgs);
    append(span.doubtful_srlgs, link.doubtful_srlgs);
    append(span.spec.unavailable_wavelengths, link.spec.unavailable_wavelengths);
  }

  std::vector<DraftLink> spans_;
  absl::flat_hash_map<int, double> west_km_;
  SheetNodes sites_;
  Report& report_;
  std::vector<bool> joined_;
  absl::flat_hash_map<std::string, Site> by_id_;
  Draft draft_;
};

}  // namespace

bool AreGnpySheets(const Sheet& links, const Sheet& nodes) {
  const SheetRow header = RowWith(links, "nodea");
  if (ColumnsKeyed(header, "nodez").empty() || RowWith(nodes, "city").empty()) return false;
  const auto heads_east = [&](const Cell& cell) {
    return cell.row < header.front().row && CanonicalKey(cell.text).starts_with("east");
  };
  const auto is_in_line = [](const Cell& cell) {
    return cell.text == "ILA" || cell.text == "FUSED";
  };
  return std::ranges::any_of(links.cells, heads_east) ||
         (!RowWith(nodes, "type").empty() && std::ranges::any_of(nodes.cells, is_in_line));
}

absl::StatusOr<Draft> ReadGnpySheets(const Sheet& links, const Sheet& nodes,
                                     const SplitColumns& columns, Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(Spans spans, ReadBothWays(links, columns.of_links, report));
  BANDWAY_ASSIGN_OR_RETURN(SheetNodes sites,
                           ReadNodeSheet(nodes, spans.east.nodes, columns.of_nodes, report));
  report.EnterSheet(links.name);
  return SpanJoiner(std::move(spans), std::move(sites), report).Join();
}

}  // namespace bandway
