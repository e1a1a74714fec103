#include "core/state/circuit.h"

#include <algorithm>
#include <array>
#include <tuple>

namespace bandway {
namespace {

auto PlaceOf(const Lightpath* lightpath) {
  const Membership& membership = lightpath->membership;
  return std::tuple(CircuitNumberOf(*lightpath), membership.is_backup, membership.direction);
}

}  // namespace

std::string CircuitIdOf(const Lightpath& lightpath) {
  const GroupId group = lightpath.membership.group;
  return group.valid() ? group.ToString() : lightpath.id.ToString();
}

bool Outranks(const Lightpath& one, const Lightpath& other) {
  if (one.priority != other.priority) return one.priority > other.priority;
  return CircuitNumberOf(one) < CircuitNumberOf(other);
}

void PutInOrder(Members& members) { std::ranges::sort(members, {}, PlaceOf); }

std::vector<Members> CircuitsOf(std::span<const Lightpath* const> lightpaths) {
  std::vector<const Lightpath*> sorted(lightpaths.begin(), lightpaths.end());
  std::ranges::sort(sorted, {}, PlaceOf);
  std::vector<Members> circuits;
  for (const Lightpath* lightpath : sorted) {
    if (circuits.empty() || CircuitNumberOf(*circuits.back()[0]) != CircuitNumberOf(*lightpath)) {
      circuits.emplace_back();
    }
    circuits.back().push_back(lightpath);
  }
  return circuits;
}

std::vector<Members> CircuitsOf(const Snapshot& snapshot) {
  std::vector<const Lightpath*> all;
  all.reserve(snapshot.lightpaths.size());
  for (const Lightpath& lightpath : snapshot.lightpaths) all.push_back(&lightpath);
  return CircuitsOf(all);
}

bool HasTwoLegs(const Members& members) {
  return members.front()->membership.is_backup != members.back()->membership.is_backup;
}

CircuitState StateOf(const Members& members) {
  std::array<bool, 2> is_down = {};
  bool is_disjoint = true;
  for (const Lightpath* member : members) {
    is_down[member->membership.is_backup ? 1 : 0] |= member->state == LinkState::kDown;
    is_disjoint = is_disjoint && !member->Violates(ViolationKind::kNotDisjoint);
  }
  const auto legs_down = std::ranges::count(is_down, true);
  if (legs_down == (HasTwoLegs(members) ? 2 : 1)) return CircuitState::kDown;
  return legs_down == 0 && is_disjoint ? CircuitState::kUp : CircuitState::kUnprotected;
}

std::pair<NodeId, NodeId> EndsOfCircuit(const Network& network, const Lightpath& member) {
  std::pair ends(member.source(network), member.destination(network));
  if (member.membership.direction == Direction::kReverse) std::swap(ends.first, ends.second);
  return ends;
}

CircuitRequest RequestOf(const Network& network, const Members& members) {
  const Lightpath& first = *members.front();
  const Membership& membership = first.membership;
  const auto [source, destination] = EndsOfCircuit(network, first);
  const CircuitKind kind = {
      .bidirectional = membership.direction != Direction::kOneWay,
      .symmetric = membership.symmetric,
      .protection = HasTwoLegs(members) ? membership.protection : Protection::kNone,
      .mode = first.mode};
  return {{source, destination}, Shared<CircuitTerms>({kind, first.priority, first.label})};
}

Violations ViolationsOf(const Members& members) {
  Violations all;
  for (const Lightpath* member : members) {
    for (const Violation& violation : *member->violations) {
      if (std::ranges::count(all, violation.kind, &Violation::kind) == 0) all.push_back(violation);
    }
  }
  std::ranges::sort(all, {}, &Violation::kind);
  return all;
}

}  // namespace bandway
