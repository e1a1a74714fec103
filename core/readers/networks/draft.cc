#include "core/readers/networks/draft.h"

#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/base/status.h"
#include "core/readers/limits.h"
#include "core/readers/networks/arcs.h"
#include "core/readers/networks/geography.h"
#include "core/readers/networks/names.h"
#include "core/readers/networks/risk_groups.h"
#include "core/text/near_names.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

using NodesById = absl::flat_hash_map<absl::string_view, size_t>;

absl::StatusOr<NodesById> IndexNodes(const std::vector<DraftNode>& nodes, const Report& report) {
  NodesById by_id;
  for (size_t i = 0; i < nodes.size(); ++i) {
    const DraftNode& node = nodes[i];
    if (node.id.empty()) return report.Error(node.line, "this node has no id");
    const auto [entry, added] = by_id.emplace(node.id, i);
    if (added) continue;
    return report.Error(node.line, "two nodes have the id ", Quote(node.id),
                        "; the other is on line ", nodes[entry->second].line);
  }
  return by_id;
}

// Replaces the id in `end` with the name of its node.
absl::Status ResolveEnd(std::string& end, int line, const NodesById& by_id, const Draft& draft,
                        const std::vector<std::string>& names, const Report& report) {
  if (const auto found = by_id.find(end); found != by_id.end()) {
    end = names[found->second];
    return absl::OkStatus();
  }
  if (end.empty()) return report.Error(line, "this link needs both a source and a target");
  std::vector<std::string> ids;
  ids.reserve(draft.nodes.size());
  for (const DraftNode& node : draft.nodes) ids.push_back(node.id);
  return report.Error(line, "this link ends at ", Quote(end), ", but no node has that id",
                      NearNames(std::move(ids)).Suggest(end));
}

absl::Status NoLink(const Draft& draft, absl::string_view cause, const Report& report) {
  if (draft.nodes.empty()) return report.Error(0, "the network has no nodes");
  return report.Error(0, "no link is left for the ", Counted(draft.nodes.size(), "node"), ": ",
                      cause);
}

absl::Status SettleLinks(Draft& draft, Report& report) {
  if (draft.links.empty()) return NoLink(draft, "the file has none", report);
  DropSelfLoops(draft.links, report);
  if (draft.links.empty()) return NoLink(draft, "each joins a node to itself", report);
  ReconcileSrlgs(draft.links, report);
  PairArcs(draft.links, draft.arcs_are_fibres, report);
  if (!draft.links.empty()) return absl::OkStatus();
  return NoLink(draft, "each fibre is one-way, and a link needs a fibre each way", report);
}

}  // namespace

absl::Status Draft::Add(DraftNode node, const Report& report) {
  if (nodes.size() == kMaxRecords) {
    return report.Error(node.line, "the network has more nodes than the limit of ", kMaxNodes);
  }
  nodes.push_back(std::move(node));
  return absl::OkStatus();
}

absl::Status Draft::Add(DraftLink link, const Report& report) {
  if (links.size() == kMaxRecords) {
    return report.Error(link.line, "the network has more links than the limit of ", kMaxLinks);
  }
  listed_wavelengths += link.spec.unavailable_wavelengths.size();
  if (listed_wavelengths > kMaxListedWavelengths) {
    return report.Error(link.line, "the file lists more unavailable wavelengths than the limit of ",
                        kMaxListedWavelengths);
  }
  links.push_back(std::move(link));
  return absl::OkStatus();
}

int LocatedSpec::LineOf(const SpecProblem& problem) const {
  if (problem.part == SpecProblem::Part::kNetwork) return 0;
  return (problem.part == SpecProblem::Part::kNode ? node_lines : link_lines)[problem.index];
}

absl::StatusOr<LocatedSpec> Finish(Draft draft, Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(const NodesById by_id, IndexNodes(draft.nodes, report));
  const std::vector<std::string> names = NameNodes(draft.nodes, report);
  for (DraftLink& link : draft.links) {
    for (std::string* end : {&link.spec.a, &link.spec.b}) {
      BANDWAY_RETURN_IF_ERROR(ResolveEnd(*end, link.line, by_id, draft, names, report));
    }
  }
  // A lone node lacks nothing.
  if (draft.nodes.size() != 1 || !draft.links.empty())
    BANDWAY_RETURN_IF_ERROR(SettleLinks(draft, report));
  NameLinks(draft.links, report);
  KeepRealCoordinates(draft.nodes, draft.coordinates, report);

  LocatedSpec located;
  located.spec.name = CleanName(draft.name);
  for (size_t i = 0; i < draft.nodes.size(); ++i) {
    const DraftNode& node = draft.nodes[i];
    located.spec.nodes.push_back({names[i], node.latitude, node.longitude, node.converters});
    located.node_lines.push_back(node.line);
  }
  for (DraftLink& link : draft.links) {
    located.spec.links.push_back(std::move(link.spec));
    located.link_lines.push_back(link.line);
  }
  FillLengths(located.spec, report);
  return located;
}

}  // namespace bandway
