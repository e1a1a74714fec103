#include "client/bandway/audit/drawings.h"

#include <algorithm>
#include <functional>
#include <map>
#include <ranges>

#include "absl/strings/str_cat.h"
#include "client/bandway/audit/words.h"
#include "client/bandway/simulate/table.h"
#include "core/audit/sorting.h"

namespace bandway::audit {
namespace {

// They differ in lightness too, for colour-blind readers.
constexpr const char* kRed = "#c8401a";
constexpr const char* kAmber = "#f0b64a";
constexpr const char* kBlue = "#7fb7dc";
constexpr const char* kGreen = "#007a59";
constexpr const char* kPurple = "#5b3a96";
constexpr const char* kLilac = "#b9a3e3";
constexpr const char* kInk = "#1c2733";

// On a larger network, only the nodes that the report is about have names, and a few landmarks.
constexpr size_t kMostNodesAllNamed = 150;
constexpr size_t kLandmarks = 12;

// A risk group stands at its first link.
Resource WhereIs(const Cut& cut) { return cut.node ? Resource(*cut.node) : cut.links.front(); }

void NameNodesAt(const Network& network, Resource resource, Drawing& drawing) {
  if (const NodeId* node = std::get_if<NodeId>(&resource)) return drawing.named.push_back(*node);
  const ArcId arc = ForwardArc(std::get<LinkId>(resource));
  drawing.named.insert(drawing.named.end(), {network.tail(arc), network.head(arc)});
}

// Then the others, those with the most links first.
void NameBadgedNodes(const Network& network, Drawing& drawing) {
  for (const Drawing::Badge& badge : drawing.badges) NameNodesAt(network, badge.where, drawing);
  std::vector<NodeId> others;
  for (const NodeId node : network.nodes()) others.push_back(node);
  StableSort(others, std::greater(), [&](NodeId node) { return network.hops_from(node).size(); });
  if (others.size() > kMostNodesAllNamed) others.resize(kLandmarks);
  drawing.named.insert(drawing.named.end(), others.begin(), others.end());
}

std::string Tooltip(const CutResult& result, size_t position) {
  const Counts& counts = result.counts;
  return absl::StrCat(
      position + 1, ". ", NameOf(result.cut), ": ", counts.hit, " hit, ", counts.of(Fate::kDark),
      " dark, ", counts.unprotected, " unprotected",
      result.cut.node ? absl::StrCat(", ", counts.of(Fate::kEndsThere), " end there") : "");
}

}  // namespace

std::string AnchorOf(size_t position) { return absl::StrCat("cut-", position + 1); }

Drawing CutsDrawing(const Report& report, std::span<const size_t> worst) {
  const std::vector<CutResult>& ranking = *report.cuts;
  Drawing drawing = {.description = "What the cut of each link and node would do",
                     .legend = {{kRed, "Its cut leaves circuits dark; the wider, the more"},
                                {kAmber, "Leaves some unprotected"},
                                {kBlue, "All recover that do not end there"}}};
  double most_dark = 1;
  for (const CutResult& result : ranking) {
    most_dark = std::max<double>(most_dark, result.counts.of(Fate::kDark));
  }
  for (size_t position = ranking.size(); position-- > 0;) {
    const CutResult& result = ranking[position];
    if (result.cut.kind == CutKind::kSrlg || result.hits.empty()) continue;
    const int dark = result.counts.of(Fate::kDark);
    const char* colour = dark > 0 ? kRed : result.counts.unprotected > 0 ? kAmber : kBlue;
    drawing.marks.push_back(
        {WhereIs(result.cut), colour, dark / most_dark, Tooltip(result, position)});
  }
  for (const size_t position : worst) {
    const CutResult& result = ranking[position];
    for (const LinkId link : result.cut.links) {
      if (result.cut.kind != CutKind::kSrlg) break;
      // Beneath the link's own mark, and wider.
      drawing.marks.insert(drawing.marks.begin(), {link, kLilac, 1.6, Tooltip(result, position)});
    }
    drawing.badges.push_back({WhereIs(result.cut),
                              result.cut.kind == CutKind::kSrlg ? kPurple : kInk, position + 1,
                              Tooltip(result, position), AnchorOf(position)});
  }
  if (std::ranges::count(drawing.badges, kInk, &Drawing::Badge::colour) > 0) {
    drawing.legend.emplace_back(kInk, "Rank; click it for the circuits");
  }
  if (std::ranges::count(drawing.badges, kPurple, &Drawing::Badge::colour) > 0) {
    drawing.legend.emplace_back(kLilac, "One of the worst risk groups");
  }
  NameBadgedNodes(report.subject.network(), drawing);
  return drawing;
}

Drawing CutDrawing(const Subject& subject, const CutResult& result) {
  const Network& network = subject.network();
  Drawing drawing = {
      .description = "The circuits that stay dark after a cut of " + NameOf(result.cut),
      .legend = {{kInk, "The cut"}, {kRed, "Routes and ends of the circuits that stay dark"}}};
  std::map<Resource, int> uses;
  for (const Hit& hit : result.hits) {
    if (hit.fate != Fate::kDark) continue;
    const auto [source, destination] = EndsOfCircuit(network, subject.first(hit.circuit));
    std::set<Resource> used = {source, destination};
    for (const Lightpath* member : subject.members(hit.circuit)) {
      for (const ArcId arc : member->route.arcs) used.insert(LinkOf(arc));
    }
    for (const Resource& resource : used) ++uses[resource];
  }
  NameNodesAt(network, WhereIs(result.cut), drawing);
  const double dark = result.counts.of(Fate::kDark);
  for (const auto& [resource, count] : uses) {
    drawing.marks.push_back({resource, kRed, 0.4 * count / dark});
    if (const NodeId* end = std::get_if<NodeId>(&resource)) drawing.named.push_back(*end);
  }
  for (const LinkId link : result.cut.links) {
    drawing.marks.push_back({link, kInk, result.cut.node ? 0.3 : 1, network.link(link).name});
  }
  if (result.cut.node) drawing.marks.push_back({*result.cut.node, kInk, 1, result.cut.name});
  return drawing;
}

Drawing GrowthDrawing(const Report& report) {
  const Network& network = report.subject.network();
  const auto& [demand, growth, upgrades] = *report.outlook;
  Drawing drawing = {.description = "Where capacity runs out",
                     .legend = {{kRed, "In the way of requests; the wider, the more"},
                                {kAmber, "Full, but seldom in the way"},
                                {kGreen, "Rank of an upgrade"}}};
  double most_blocked = 1;
  for (const Bottleneck& it : growth.bottlenecks) most_blocked = std::max(most_blocked, it.blocked);
  for (const Bottleneck& it : std::views::reverse(growth.bottlenecks)) {
    if (!it.blocks_at && !it.full_at) continue;
    drawing.marks.push_back({it.resource, it.blocks_at ? kRed : kAmber, it.blocked / most_blocked,
                             absl::StrCat(NameOf(network, it.resource), ": in the way of ",
                                          simulation::Fixed(it.blocked, 1), " requests in a run")});
  }
  for (size_t i = 0; i < std::min<size_t>(upgrades.size(), report.settings.top); ++i) {
    if (upgrades[i].gain.mean <= 0) break;
    drawing.badges.push_back(
        {upgrades[i].resource, kGreen, i + 1,
         absl::StrCat(NameOf(network, upgrades[i].resource), ": ",
                      simulation::Fixed(upgrades[i].gain, 1), " more circuits")});
  }
  NameBadgedNodes(network, drawing);
  return drawing;
}

}  // namespace bandway::audit
