#include "core/readers/demands.h"

#include <utility>

#include "core/base/file.h"
#include "core/base/status.h"
#include "core/readers/demands/circuits.h"
#include "core/readers/demands/net2plan_traffic.h"
#include "core/readers/demands/tables.h"
#include "core/readers/limits.h"
#include "core/readers/networks/net2plan.h"
#include "core/readers/networks/sndlib.h"
#include "core/readers/syntax/brackets.h"
#include "core/readers/syntax/decode.h"
#include "core/readers/syntax/detect.h"
#include "core/readers/syntax/json.h"
#include "core/readers/syntax/unread_formats.h"
#include "core/readers/syntax/xml.h"
#include "core/readers/workbooks/choice.h"
#include "core/readers/workbooks/sheets.h"

namespace bandway {
namespace {

absl::StatusOr<Amounts> FromSndlib(const char* format, const absl::StatusOr<SndlibFile>& file,
                                   const NodeFinder& nodes, Report& report) {
  if (!file.ok()) return file.status();
  Amounts amounts = {format, Amounts::Kind::kVolumes, file->unit};
  for (const SndlibDemand& demand : file->demands) {
    BANDWAY_ASSIGN_OR_RETURN(const NodeId source, nodes.Find(demand.source, demand.line, report));
    BANDWAY_ASSIGN_OR_RETURN(const NodeId target, nodes.Find(demand.target, demand.line, report));
    BANDWAY_RETURN_IF_ERROR(
        amounts.Add({source, target, demand.line, demand.volume}, nodes.network(), report));
    if (demand.limits_hops) {
      report.Warn("limits on path length", demand.line,
                  "this demand's limit on path length is not used");
    }
  }
  if (file->lists_paths)
    report.Warn("paths", 0, "the admissible paths are not used: any route may be taken");
  return amounts;
}

absl::StatusOr<Amounts> FromWorkbook(absl::string_view bytes, const NodeFinder& nodes,
                                     const ColumnNames& columns, Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(const Workbook workbook, ParseWorkbook(bytes, report));
  BANDWAY_ASSIGN_OR_RETURN(const Sheet* sheet, ChooseSheet(workbook, Subject::kDemands, report));
  std::string text;
  BANDWAY_ASSIGN_OR_RETURN(const Table table, OpenSheet(*sheet, text, report));
  return ReadDemandTable(table, nodes, columns, report);
}

// No JSON holds demands that are read, but a refusal can say what it is.
std::optional<UnreadFormat> NameJson(absl::string_view text, const Report& report) {
  const absl::StatusOr<Tree> tree = ParseJson(text, report);
  if (!tree.ok()) return std::nullopt;
  if (tree->root().Find("path-request") || tree->root().Find("gnpy-path-computation:services")) {
    return UnreadFormat{"GNPy's JSON of requests", "give its workbook, or a CSV list"};
  }
  return FindUnreadJson(tree->root());
}

absl::StatusOr<Amounts> ReadAnyFormat(std::string bytes, const NodeFinder& nodes,
                                      const ColumnNames& columns, Report& report) {
  if (MayBeWorkbook(bytes)) return FromWorkbook(bytes, nodes, columns, report);
  BANDWAY_ASSIGN_OR_RETURN(const std::string text, DecodeText(std::move(bytes), report));
  BANDWAY_ASSIGN_OR_RETURN(const Syntax syntax, DetectReadSyntax(text, report));
  if (syntax == Syntax::kTable) {
    BANDWAY_ASSIGN_OR_RETURN(const Table table, Table::Open(text, report));
    return ReadDemandTable(table, nodes, columns, report);
  }
  if (syntax == Syntax::kSndlibNative) {
    BANDWAY_ASSIGN_OR_RETURN(const Tree tree, ParseSndlibNative(text, report));
    return FromSndlib("sndlib-native", ReadSndlibNative(tree.root(), report), nodes, report);
  }
  if (syntax == Syntax::kXml) {
    BANDWAY_ASSIGN_OR_RETURN(const Tree tree, ParseXml(text, report));
    if (IsSndlibXml(tree.root())) {
      return FromSndlib("sndlib-xml", ReadSndlibXml(tree.root(), report), nodes, report);
    }
    if (IsNet2Plan(tree.root())) return ReadNet2PlanDemands(tree.root(), nodes, report);
    if (const auto unread = FindUnreadXml(tree.root())) return unread->Refuse(report);
  }
  if (syntax == Syntax::kJson) {
    if (const auto unread = NameJson(text, report)) return unread->Refuse(report);
  }
  return report.Error(0, "this is not a file of demands, but ",
                      syntax == Syntax::kJson  ? "JSON"
                      : syntax == Syntax::kXml ? "other XML"
                                               : "GML",
                      "; give a list such as \"source,destination,count\" or a matrix, as text ",
                      "or a workbook, or a file of SNDlib or Net2Plan");
}

}  // namespace

int64_t LoadedDemands::lightpaths() const {
  int64_t total = 0;
  for (size_t i = 0; i < demands.size(); ++i) {
    total += int64_t{demands[i].count} * (i < terms.size() ? terms[i]->kind.lightpaths() : 1);
  }
  return total;
}

int64_t LoadedDemands::circuits() const {
  int64_t total = 0;
  for (const Demand& demand : demands) total += demand.count;
  return total;
}

absl::StatusOr<LoadedDemands> ParseDemands(std::string bytes, const std::string& file,
                                           const Network& network, const DemandOptions& options,
                                           const ColumnNames& columns) {
  Report report(file);
  BANDWAY_ASSIGN_OR_RETURN(Amounts amounts,
                           ReadAnyFormat(std::move(bytes), NodeFinder(network), columns, report));
  if (!columns.empty() && !amounts.follows_columns) {
    return report.Error(0, "--demand-columns does not apply to the format ", amounts.format,
                        "; it is for a list with a header");
  }
  BANDWAY_ASSIGN_OR_RETURN(LoadedDemands loaded, ToCircuits(std::move(amounts), options, report));
  loaded.warnings = report.warnings();
  loaded.assumptions = report.assumptions();
  return loaded;
}

absl::StatusOr<LoadedDemands> LoadDemands(const std::string& path, const Network& network,
                                          const DemandOptions& options,
                                          const ColumnNames& columns) {
  BANDWAY_ASSIGN_OR_RETURN(std::string bytes, ReadFile(path, kMaxFileBytes));
  return ParseDemands(std::move(bytes), path, network, options, columns);
}

}  // namespace bandway
