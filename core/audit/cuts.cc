#include "core/audit/cuts.h"

#include <algorithm>
#include <functional>
#include <map>
#include <tuple>
#include <utility>

#include "core/audit/sorting.h"
#include "core/provision/risks.h"

namespace bandway::audit {
namespace {

// The positions in `cuts` of those that take the same links, as a leaf and its one link do.
std::vector<std::vector<size_t>> GroupAlike(const std::vector<Cut>& cuts) {
  std::map<std::vector<LinkId>, std::vector<size_t>> by_links;
  for (size_t i = 0; i < cuts.size(); ++i) by_links[cuts[i].links].push_back(i);
  std::vector<std::vector<size_t>> groups;
  groups.reserve(by_links.size());
  for (auto& [links, group] : by_links) groups.push_back(std::move(group));
  return groups;
}

}  // namespace

std::vector<Cut> CutsOf(const Network& network, const std::set<CutKind>& kinds) {
  std::vector<Cut> cuts;
  std::map<std::string, std::vector<LinkId>> groups;
  for (const LinkId link : network.links()) {
    cuts.push_back({CutKind::kLink, network.link(link).name, {link}});
    for (const std::string& name : network.link(link).srlgs) groups[name].push_back(link);
  }
  for (auto& [name, links] : groups) cuts.push_back({CutKind::kSrlg, name, std::move(links)});
  for (const NodeId node : network.nodes()) {
    const auto links = RiskOf(network, node).links;
    cuts.push_back({CutKind::kNode, network.node(node).name, {links.begin(), links.end()}, node});
  }
  std::erase_if(cuts, [&](const Cut& cut) { return !kinds.contains(cut.kind); });
  return cuts;
}

std::vector<CutResult> TryCuts(const Subject& subject, std::vector<Cut> cuts, const Crew& crew,
                               bool with_refuges) {
  const std::vector<std::vector<size_t>> groups = GroupAlike(cuts);
  std::vector<CutResult> results(cuts.size());
  crew.begin(Stage::kCuts, cuts.size());
  crew.Share(groups.size(), [&](Crew::NextJob next) {
    Sandbox sandbox(subject.Copy(), crew.stop);
    while (const std::optional<size_t> job = next()) {
      const std::vector<size_t>& group = groups[*job];
      CutResult& tried = results[group.front()];
      tried.hits = TryCut(subject, cuts[group.front()].links, sandbox,
                          with_refuges ? &tried.refuges : nullptr);
      for (const size_t i : std::span(group).subspan(1)) results[i] = tried;
      for (const size_t i : group) {
        CutResult& result = results[i];
        result.cut = std::move(cuts[i]);
        if (result.cut.node) SetApartEndsAt(subject, *result.cut.node, result.hits);
        result.counts = CountsOf(result.hits);
        crew.advance();
      }
    }
  });
  StableSort(results, std::greater(), [&](const CutResult& result) {
    const Counts& counts = result.counts;
    return std::tuple(DarkPriorities(subject, result.hits), counts.unprotected,
                      counts.of(Fate::kRestored), counts.of(Fate::kEndsThere), counts.hit);
  });
  return results;
}

std::vector<Exposure> ExposuresOf(const Subject& subject, std::span<const CutResult> ranking) {
  std::vector<Exposure> exposures;
  for (const CircuitIndex circuit : subject.circuits()) exposures.push_back({circuit});
  for (size_t rank = 0; rank < ranking.size(); ++rank) {
    for (const Hit& hit : ranking[rank].hits) {
      if (hit.fate == Fate::kDark) exposures[hit.circuit.value()].cuts.push_back(rank);
    }
  }
  std::erase_if(exposures, [](const Exposure& exposure) { return exposure.cuts.empty(); });
  StableSort(exposures, std::greater(), [&](const Exposure& exposure) {
    return std::pair(subject.first(exposure.circuit).priority, exposure.cuts.size());
  });
  return exposures;
}

}  // namespace bandway::audit
