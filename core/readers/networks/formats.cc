#include "core/readers/networks/formats.h"

#include <filesystem>
#include <memory>
#include <utility>

#include "core/base/status.h"
#include "core/readers/networks/draft.h"
#include "core/readers/networks/gnpy.h"
#include "core/readers/networks/graphs.h"
#include "core/readers/networks/link_list.h"
#include "core/readers/networks/native.h"
#include "core/readers/networks/sndlib.h"
#include "core/readers/syntax/brackets.h"
#include "core/readers/syntax/detect.h"
#include "core/readers/syntax/json.h"
#include "core/readers/syntax/table.h"
#include "core/readers/syntax/xml.h"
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

absl::StatusOr<NetworkFile> FromJson(Tree parsed, const ColumnNames& columns, Report& report) {
  const auto tree = std::make_shared<const Tree>(std::move(parsed));
  const Value root = tree->root();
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
  return report.Error(root.line(), "this XML, whose root is ", Quote(root.key()),
                      ", is neither GraphML nor an SNDlib network");
}

}  // namespace

absl::StatusOr<NetworkFile> ReadAnyFormat(absl::string_view text, const ColumnNames& columns,
                                          Report& report) {
  switch (DetectSyntax(text)) {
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
  return FromDraft(table.separated_by_spaces() ? "edge-list" : "csv",
                   ReadLinkList(table, columns, report), report);
}

}  // namespace bandway
