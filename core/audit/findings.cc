#include "core/audit/findings.h"

#include <algorithm>
#include <functional>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/audit/sorting.h"
#include "core/provision/homecoming.h"
#include "core/provision/legs.h"
#include "core/provision/risks.h"
#include "core/text/unicode.h"

namespace bandway::audit {
namespace {

// The first lightpath of each leg.
Members LeadersOf(const Members& members) {
  Members leaders;
  for (const Lightpath* member : members) {
    if (leaders.empty() || leaders.back()->membership.is_backup != member->membership.is_backup) {
      leaders.push_back(member);
    }
  }
  return leaders;
}

double ExtentOf(const Network& network, const Route& route) {
  return network.has_lengths() ? ToKm(*network.Length(route.arcs)) : route.hops();
}

// Such as `link "A-B" is down`, for a lightpath that is.
std::string WhyDown(const State& state, const Lightpath& lightpath) {
  const ArcId arc = *std::ranges::find(lightpath.route.arcs, LinkState::kDown,
                                       [&](ArcId it) { return state.state_of(LinkOf(it)); });
  return absl::StrCat("link ", Quote(state.network().link(LinkOf(arc)).name), " is down");
}

void AddFaults(const Subject& subject, CircuitIndex circuit, std::vector<Fault>& faults) {
  const Members& members = subject.members(circuit);
  const auto dead = std::ranges::find(members, LinkState::kDown, &Lightpath::state);
  if (StateOf(members) == CircuitState::kDown) {
    faults.push_back({circuit, Fault::Kind::kDown, {}, WhyDown(subject.state(), **dead)});
  } else if (dead != members.end()) {
    faults.push_back({circuit,
                      Fault::Kind::kLegDown,
                      {},
                      absl::StrCat(WhyDown(subject.state(), **dead), " under its ",
                                   (*dead)->membership.is_backup ? "backup" : "working", " leg")});
  }
  if (members.front()->membership.protection != Protection::kNone && !HasTwoLegs(members)) {
    faults.push_back({circuit, Fault::Kind::kLegMissing, {}, "one of its two legs was released"});
  }
  for (Violation& violation : ViolationsOf(members)) {
    faults.push_back(
        {circuit, Fault::Kind::kViolation, violation.kind, std::move(violation.message)});
  }
}

void AddSharedRisks(const Subject& subject, CircuitIndex circuit, std::vector<SharedRisk>& shared) {
  const Members legs = LeadersOf(subject.members(circuit));
  if (legs.size() < 2) return;
  const Network& network = subject.network();
  const Protection kind = legs[0]->membership.protection;
  const Query ends = {legs[1]->source(network), legs[1]->destination(network)};
  const ptrdiff_t start = std::ssize(shared);
  for (const Risk& risk : RisksOf(network, legs[0]->route.arcs, Protection::kNodeAndSrlg, ends)) {
    if (!risk.Hits(legs[1]->route.arcs)) continue;
    SharedRisk found = {circuit, CutKind::kLink, network.link(risk.links.front()).name};
    if (risk.node) {
      found = {circuit, CutKind::kNode, network.node(*risk.node).name, !SeparatesNodes(kind)};
    } else if (risk.srlg != nullptr) {
      found = {circuit, CutKind::kSrlg, *risk.srlg, !SeparatesSrlgs(kind)};
    }
    // A route may pass a node twice.
    if (std::count(shared.begin() + start, shared.end(), found) == 0) shared.push_back(found);
  }
}

void AddWeakSignals(const Subject& subject, CircuitIndex circuit, double least_spare_db,
                    std::vector<WeakSignal>& weak) {
  const Network& network = subject.network();
  std::map<bool, WeakSignal> worst;
  for (const Lightpath* member : subject.members(circuit)) {
    const bool is_backup = member->membership.is_backup;
    member->route.ForEachSegment([&](const Segment&, std::span<const ArcId> arcs) {
      const Noise noise = network.NoiseOf(arcs);
      if (worst.contains(is_backup) && worst[is_backup].noise >= noise) return;
      worst[is_backup] = {{circuit, is_backup},
                          network.tail(arcs.front()),
                          network.head(arcs.back()),
                          noise,
                          network.signal()->SpareDb(noise, member->mode)};
    });
  }
  for (const auto& [is_backup, signal] : worst) {
    if (signal.spare_db < least_spare_db) weak.push_back(signal);
  }
}

// Plans as PlanMoves does with `home`.
std::vector<AwayLeg> FindAway(const Subject& subject, const Crew& crew) {
  std::vector<const Lightpath*> leaders;
  std::vector<LightpathId> movable;
  for (const CircuitIndex circuit : subject.circuits()) {
    for (const Lightpath* leader : LeadersOf(subject.members(circuit))) {
      if (leader->home.empty()) continue;
      leaders.push_back(leader);
      if (!leader->pinned) movable.push_back(leader->id);
    }
  }
  std::map<LightpathId, std::string> reasons;
  if (!movable.empty()) {
    Sandbox sandbox(subject.Copy(), crew.stop);
    Transaction dry_run(sandbox.state);
    WayHome plan = GoHome(movable, sandbox.provisioner.search(), dry_run, crew.stop);
    for (auto& [id, why] : plan.stays_away) reasons[id] = std::move(why);
  }
  std::vector<AwayLeg> away;
  for (const Lightpath* leader : leaders) {
    away.push_back({{subject.CircuitOf(leader->id), leader->membership.is_backup},
                    ExtentOf(subject.network(), leader->route),
                    ExtentOf(subject.network(), *leader->home)});
    if (leader->pinned) away.back().why_it_stays = "its circuit is pinned";
    if (reasons.contains(leader->id)) away.back().why_it_stays = reasons[leader->id];
  }
  return away;
}

// Absent if its terms leave it no route at all, or one of no length.
std::optional<double> ShortestFor(const Subject& subject, const Lightpath& leader, Sandbox& empty) {
  const Network& network = subject.network();
  const LegQuery leg_query(subject.state(), LegOf(subject.state(), leader));
  Query query = leg_query.query();
  query.directions = Directions::kOneWay;
  // With nothing lit, wrwa takes the fewest hops.
  const Policy policy = network.has_lengths() ? Policy::kShortest : Policy::kWrwa;
  Route route;
  if (empty.provisioner.search().Find(empty.state, query, policy, route) != SearchResult::kFound) {
    return std::nullopt;
  }
  const double extent = ExtentOf(network, route);
  return extent > 0 ? std::optional(extent) : std::nullopt;
}

std::vector<Detour> FindDetours(const Subject& subject, double least_ratio, const Crew& crew) {
  std::vector<std::vector<Detour>> by_circuit(subject.circuit_count());
  crew.Share(subject.circuit_count(), [&](Crew::NextJob next) {
    Sandbox empty(State(subject.state().shared_network()), crew.stop);
    while (const std::optional<size_t> job = next()) {
      const CircuitIndex circuit(*job);
      for (const Lightpath* leader : LeadersOf(subject.members(circuit))) {
        const double extent = ExtentOf(subject.network(), leader->route);
        const std::optional<double> shortest = ShortestFor(subject, *leader, empty);
        if (!shortest || extent <= *shortest || extent / *shortest < least_ratio) continue;
        by_circuit[*job].push_back({{circuit, leader->membership.is_backup}, extent, *shortest});
      }
      crew.advance();
    }
  });
  std::vector<Detour> detours;
  for (const std::vector<Detour>& some : by_circuit) {
    detours.insert(detours.end(), some.begin(), some.end());
  }
  StableSort(detours, std::greater(),
             [](const Detour& detour) { return detour.extent - detour.shortest; });
  return detours;
}

}  // namespace

Findings LookOver(const Subject& subject, const Thresholds& thresholds, const Crew& crew) {
  crew.begin(Stage::kCircuits, subject.circuit_count());
  Findings findings;
  for (const CircuitIndex circuit : subject.circuits()) {
    AddFaults(subject, circuit, findings.faults);
    AddSharedRisks(subject, circuit, findings.shared_risks);
    if (subject.network().signal()) {
      AddWeakSignals(subject, circuit, thresholds.spare_db, findings.weak_signals);
    }
  }
  StableSort(findings.faults, std::less(), &Fault::kind);
  StableSort(findings.shared_risks, std::less(), &SharedRisk::is_allowed);
  StableSort(findings.weak_signals, std::less(), &WeakSignal::spare_db);
  findings.away = FindAway(subject, crew);
  findings.detours = FindDetours(subject, thresholds.detour, crew);
  return findings;
}

}  // namespace bandway::audit
