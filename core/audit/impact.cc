#include "core/audit/impact.h"

#include <algorithm>
#include <utility>

#include "core/provision/mover.h"

namespace bandway::audit {
namespace {

// A lightpath of the leg that has the circuit's traffic: the working one, unless that is down.
const Lightpath* Carrier(const Members& members) {
  const auto lit = std::ranges::find_if(
      members, [](const Lightpath* member) { return member->state != LinkState::kDown; });
  return lit == members.end() ? nullptr : *lit;
}

// `carrier` is the one that is left before anything is restored.
Fate FateAtOnce(const Members& before, const Lightpath* carrier) {
  const Lightpath* old_carrier = Carrier(before);
  if (old_carrier == nullptr) return Fate::kWasDark;
  if (carrier == nullptr) return Fate::kDark;
  return carrier->id == old_carrier->id ? Fate::kUnharmed : Fate::kSwitched;
}

void AddRefuges(const Lightpath* before, const Lightpath* after, Refuges& refuges) {
  if (before == nullptr || after == nullptr) return;
  for (const ArcId arc : after->route.arcs) {
    if (std::ranges::count(before->route.arcs, LinkOf(arc), LinkOf) == 0) ++refuges[LinkOf(arc)];
  }
}

}  // namespace

Counts CountsOf(std::span<const Hit> hits) {
  Counts counts = {static_cast<int>(hits.size())};
  for (const Hit& hit : hits) {
    ++counts.by_fate[static_cast<size_t>(hit.fate)];
    counts.unprotected += hit.after == CircuitState::kUnprotected ? 1 : 0;
  }
  return counts;
}

std::vector<Hit> TryCut(const Subject& subject, std::span<const LinkId> links, Sandbox& sandbox,
                        Refuges* refuges) {
  const State& state = sandbox.state;
  const std::vector<LightpathId> crossing = state.LightpathsOn(links);
  if (crossing.empty()) return {};
  std::vector<CircuitIndex> circuits;
  circuits.reserve(crossing.size());
  for (const LightpathId id : crossing) circuits.push_back(subject.CircuitOf(id));
  std::ranges::sort(circuits);
  circuits.erase(std::ranges::unique(circuits).begin(), circuits.end());

  Transaction dry_run(sandbox.state);
  dry_run.SetLinkStates(links, LinkState::kDown);
  std::vector<Hit> hits;
  hits.reserve(circuits.size());
  for (const CircuitIndex circuit : circuits) {
    const Lightpath* carrier = Carrier(state.MembersOf(subject.first(circuit)));
    hits.push_back({circuit, FateAtOnce(subject.members(circuit), carrier)});
  }

  Restoration restoration =
      Restore(crossing, sandbox.provisioner.search(), subject.policy(), dry_run);
  for (Hit& hit : hits) {
    const Members members = state.MembersOf(subject.first(hit.circuit));
    hit.after = StateOf(members);
    const bool was_out = hit.fate == Fate::kDark || hit.fate == Fate::kWasDark;
    if (was_out && hit.after != CircuitState::kDown) hit.fate = Fate::kRestored;
    if (refuges != nullptr) {
      AddRefuges(Carrier(subject.members(hit.circuit)), Carrier(members), *refuges);
    }
  }
  for (auto& [id, blocked, pinned] : restoration.unmoved) {
    Hit& hit = *std::ranges::lower_bound(hits, subject.CircuitOf(id), {}, &Hit::circuit);
    if (!hit.obstacle) hit.obstacle = {blocked->reason, pinned, std::move(blocked->message)};
  }
  return hits;
}

void SetApartEndsAt(const Subject& subject, NodeId node, std::span<Hit> hits) {
  for (Hit& hit : hits) {
    const auto [source, destination] = EndsOfCircuit(subject.network(), subject.first(hit.circuit));
    if (hit.fate == Fate::kDark && (source == node || destination == node)) {
      hit.fate = Fate::kEndsThere;
    }
  }
}

std::vector<int32_t> DarkPriorities(const Subject& subject, std::span<const Hit> hits) {
  std::vector<int32_t> priorities;
  for (const Hit& hit : hits) {
    if (hit.fate == Fate::kDark) priorities.push_back(subject.first(hit.circuit).priority);
  }
  return priorities;
}

}  // namespace bandway::audit
