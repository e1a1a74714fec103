#include "core/readers/networks/workbook_network.h"

#include <optional>
#include <string>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "core/base/status.h"
#include "core/readers/networks/gnpy_sheets.h"
#include "core/readers/networks/link_list.h"
#include "core/readers/networks/link_matrix.h"
#include "core/readers/networks/node_sheet.h"
#include "core/readers/workbooks/choice.h"
#include "core/readers/workbooks/sheets.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// A link whose cells are merged down several rows has a risk group in each.
void JoinMergedRows(std::vector<DraftLink>& links, Report& report) {
  const auto facts = [](const LinkSpec& it) { return std::tie(it.a, it.b, it.name, it.length_km); };
  std::vector<DraftLink> joined;
  for (DraftLink& link : links) {
    if (joined.empty() || facts(joined.back().spec) != facts(link.spec) ||
        link.spec.srlgs.size() != 1 || joined.back().spec.srlgs == link.spec.srlgs) {
      joined.push_back(std::move(link));
      continue;
    }
    report.Warn("links over several rows", link.line,
                "this row differs from the one above only in ",
                "its risk group, so both are one link; name them apart if they are two");
    DraftLink& first = joined.back();
    const auto append = [](auto& to, const auto& from) {
      to.insert(to.end(), from.begin(), from.end());
    };
    append(first.spec.srlgs, link.spec.srlgs);
    append(first.spec.unavailable_wavelengths, link.spec.unavailable_wavelengths);
    append(first.doubtful_srlgs, link.doubtful_srlgs);
  }
  links = std::move(joined);
}

absl::StatusOr<Draft> ReadLinkSheet(const Sheet& sheet, const ColumnNames& columns,
                                    Report& report) {
  std::string text;
  BANDWAY_ASSIGN_OR_RETURN(const Table table, OpenSheet(sheet, text, report));
  std::optional<MatrixShape> shape = FindMatrixShape(table, columns);
  if (shape) return ReadLinkMatrix(*std::move(shape), columns, report);
  BANDWAY_ASSIGN_OR_RETURN(Draft draft, ReadLinkList(table, columns, report));
  if (sheet.has_merged_rows) JoinMergedRows(draft.links, report);
  return draft;
}

// The `described` nodes come first, and then those that only the links name.
void MergeNodes(std::vector<DraftNode> described, Draft& draft, Report& report) {
  if (described.empty()) return;
  absl::flat_hash_set<std::string> ids;
  for (const DraftNode& node : described) ids.insert(node.id);
  for (DraftNode& node : draft.nodes) {
    if (ids.contains(node.id)) continue;
    report.Warn("nodes that are not in their sheet", node.line, Quote(node.id),
                " is not in the sheet of nodes; took it as one more");
    described.push_back(std::move(node));
  }
  draft.nodes = std::move(described);
}

absl::StatusOr<Draft> ReadBothSheets(const Sheet& links, const Sheet& nodes,
                                     const ColumnNames& names, Report& report) {
  SplitColumns columns;
  for (const ColumnName& name : names) {
    (IsOfNodes(name.field) ? columns.of_nodes : columns.of_links).push_back(name);
  }
  if (AreGnpySheets(links, nodes)) return ReadGnpySheets(links, nodes, columns, report);
  BANDWAY_ASSIGN_OR_RETURN(Draft draft, ReadLinkSheet(links, columns.of_links, report));
  BANDWAY_ASSIGN_OR_RETURN(SheetNodes described,
                           ReadNodeSheet(nodes, draft.nodes, columns.of_nodes, report));
  report.EnterSheet(links.name);
  MergeNodes(std::move(described.nodes), draft, report);
  return draft;
}

}  // namespace

absl::StatusOr<Draft> ReadWorkbookNetwork(const Workbook& workbook, const ColumnNames& columns,
                                          Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(const Sheet* links, ChooseSheet(workbook, Subject::kLinks, report));
  WarnOfRiskGroupSheets(workbook, *links, report);
  const Sheet* nodes = FindNodesSheet(workbook);
  return nodes == nullptr ? ReadLinkSheet(*links, columns, report)
                          : ReadBothSheets(*links, *nodes, columns, report);
}

}  // namespace bandway
