#include "core/readers/networks/formats.h"

#include <filesystem>
#include <memory>
#include <utility>

#include "core/base/status.h"
#include "core/readers/networks/draft.h"
#include "core/readers/networks/gnpy.h"
#include "core/readers/networks/graphs.h"
#include "core/readers/networks/link_list.h"
#include "core/readers/networks/link_matrix.h"
#include "core/readers/networks/native.h"
#include "core/readers/networks/net2plan.h"
#include "core/readers/networks/rfc8345.h"
#include "core/readers/networks/sndlib.h"
#include "core/readers/networks/workbook_network.h"
#include "core/readers/syntax/brackets.h"
#include "core/readers/syntax/decode.h"
#include "core/readers/syntax/detect.h"
#include "core/readers/syntax/json.h"
#include "core/readers/syntax/table.h"
#include "core/readers/syntax/unread_formats.h"
#include "core/readers/syntax/words.h"
#include "core/readers/syntax/xml.h"
#include "core/readers/workbooks/sheets.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

absl::StatusOr<NetworkFile> FromDraft(const char* format, absl::StatusOr<Draft> draft,
                                      Report& report) {
  if (!draft.ok()) return draft.status();
  const std::string stem = std::filesystem::path(report.file()).stem();
  if (draft->name.empty() && IsUtf8(stem)) draft->name = stem;
  const bool follows_columns = draft->follows_columns;
  BANDWAY_ASSIGN_OR_RETURN(LocatedSpec located, Finish(*std::move(draft), report));
  NetworkFile file = {format, std::move(located.spec)};
  file.follows_columns = follows_columns;
  file.line_of = std::bind_front(&LocatedSpec::LineOf, std::move(located));
  return file;
}

absl::StatusOr<NetworkFile> FromSndlib(const char* format, absl::StatusOr<SndlibFile> sndlib,
                                       Report& report) {
  if (!sndlib.ok()) return sndlib.status();
  if (sndlib->network.links.empty() && !sndlib->demands.empty()) {
    return report.Error(0, "this SNDlib file has demands but no links; give it after --demands, ",
                        "with the file that holds its network");
  }
  report.Assume("SNDlib's capacities and costs do not matter");
  BANDWAY_ASSIGN_OR_RETURN(NetworkFile file, FromDraft(format, std::move(sndlib->network), report));
  file.demand_records = sndlib->demands.size();
  return file;
}

// A snapshot, and so a plan, holds its network under a key beside the lightpaths.
bool IsSnapshot(Value root) {
  if (root.Find("nodes")) return false;
  return root.Find("network").value_or(root).Find("nodes") || root.Find("lightpaths") ||
         root.Find("format_version") || root.Find("formatVersion");
}

// Whether JSON `root` has keys, but none that could be a native file's lists.
bool IsForeign(Value root) {
  for (const Value member : root) {
    const std::string key = CanonicalKey(member.key());
    if (key == "nodes" || key == "links") return false;
  }
  return root.begin() != root.end();
}

absl::StatusOr<NetworkFile> FromJson(Tree parsed, const ColumnNames& columns, Report& report) {
  const auto tree = std::make_shared<const Tree>(std::move(parsed));
  const Value root = tree->root();
  if (const std::vector<Value> networks = FindRfc8345Networks(root); !networks.empty()) {
    return FromDraft("rfc8345", ReadRfc8345(networks, columns, report), report);
  }
  if (const auto unread = FindUnreadJson(root)) return unread->Refuse(report);
  if (const std::optional<Value> topology = FindGnpyTopology(root)) {
    return FromDraft("gnpy", ReadGnpy(*topology, report), report);
  }
  if (IsSnapshot(root)) {
    return report.Error(0, "this is a snapshot of lightpaths, not a network file; to use its ",
                        "network, empty, extract that: jq .network SNAPSHOT > network.json");
  }
  if (root.Find("Edfa") || root.Find("path-request")) {
    return report.Error(0, "this GNPy file holds equipment or requests; give the topology, which ",
                        "has \"elements\" and \"connections\"");
  }
  if (IsNodeLink(root, columns))
    return FromDraft("node-link", ReadNodeLink(root, columns, report), report);
  if (IsForeign(root)) {
    return report.Error(0, "this JSON, whose first key is ", Quote((*root.begin()).key()),
                        ", has no \"nodes\" or \"links\", and is no GNPy or RFC 8345 topology");
  }
  BANDWAY_ASSIGN_OR_RETURN(NetworkSpec spec, ReadNative(root, report));
  return NetworkFile{
      .format = "native",
      .spec = std::move(spec),
      .line_of =
          [tree](const SpecProblem& problem) { return LineOfProblem(tree->root(), problem); },
      .states_wavelengths = root.Find("wavelengths").has_value(),
      .states_band_size = root.Find("band_size") || root.Find("bandSize")};
}

absl::StatusOr<NetworkFile> FromXml(Value root, const ColumnNames& columns, Report& report) {
  if (root.key() == "graphml")
    return FromDraft("graphml", ReadGraphMl(root, columns, report), report);
  if (IsSndlibXml(root)) return FromSndlib("sndlib-xml", ReadSndlibXml(root, report), report);
  if (IsNet2Plan(root)) {
    BANDWAY_ASSIGN_OR_RETURN(NetworkFile file,
                             FromDraft("net2plan", ReadNet2Plan(root, columns, report), report));
    file.demand_records = CountNet2PlanDemands(root);
    return file;
  }
  if (const std::vector<Value> networks = FindRfc8345Networks(root); !networks.empty()) {
    return FromDraft("rfc8345-xml", ReadRfc8345(networks, columns, report), report);
  }
  if (const auto unread = FindUnreadXml(root)) return unread->Refuse(report);
  return report.Error(root.line(), "this XML, whose root is ", Quote(root.key()),
                      ", is no network of GraphML, SNDlib, Net2Plan or RFC 8345");
}

absl::StatusOr<NetworkFile> FromTable(const Table& table, const ColumnNames& columns,
                                      Report& report) {
  if (std::optional<MatrixShape> shape = FindMatrixShape(table, columns)) {
    return FromDraft("matrix", ReadLinkMatrix(*std::move(shape), columns, report), report);
  }
  return FromDraft(table.separated_by_spaces() ? "edge-list" : "csv",
                   ReadLinkList(table, columns, report), report);
}

}  // namespace

absl::StatusOr<NetworkFile> ReadAnyFormat(std::string bytes, const ColumnNames& columns,
                                          Report& report) {
  if (MayBeWorkbook(bytes)) {
    BANDWAY_ASSIGN_OR_RETURN(const Workbook workbook, ParseWorkbook(bytes, report));
    return FromDraft(workbook.format, ReadWorkbookNetwork(workbook, columns, report), report);
  }
  BANDWAY_ASSIGN_OR_RETURN(const std::string text, DecodeText(std::move(bytes), report));
  BANDWAY_ASSIGN_OR_RETURN(const Syntax syntax, DetectReadSyntax(text, report));
  switch (syntax) {
    case Syntax::kJson: {
      BANDWAY_ASSIGN_OR_RETURN(Tree tree, ParseJson(text, report));
      return FromJson(std::move(tree), columns, report);
    }
    case Syntax::kXml: {
      BANDWAY_ASSIGN_OR_RETURN(const Tree tree, ParseXml(text, report));
      return FromXml(tree.root(), columns, report);
    }
    case Syntax::kGml: {
      BANDWAY_ASSIGN_OR_RETURN(const Tree tree, ParseGml(text, report));
      return FromDraft("gml", ReadGml(tree.root(), columns, report), report);
    }
    case Syntax::kSndlibNative: {
      BANDWAY_ASSIGN_OR_RETURN(const Tree tree, ParseSndlibNative(text, report));
      return FromSndlib("sndlib-native", ReadSndlibNative(tree.root(), report), report);
    }
    case Syntax::kTable:
      break;
  }
  BANDWAY_ASSIGN_OR_RETURN(const Table table, Table::Open(text, report));
  return FromTable(table, columns, report);
}

}  // namespace bandway
