#include "core/state/circuit_changes.h"

#include <algorithm>
#include <map>
#include <utility>

namespace bandway {
namespace {

bool WasTroubled(const Edit<Lightpath>& edit) {
  return edit.before &&
         (edit.before->state == LinkState::kDown || !edit.before->violations.empty());
}

// A circuit on both sides of a change.
struct Comparison {
  const Lightpath& first() const { return *(after.empty() ? before : after).front(); }
  CircuitState state_after() const { return after.empty() ? CircuitState::kUp : StateOf(after); }
  bool Differs() const {
    return StateOf(before) != state_after() || ViolationsOf(before) != ViolationsOf(after);
  }

  void Add(const Edit<Lightpath>& edit) {
    const auto same = std::ranges::find(before, edit.latest().id, &Lightpath::id);
    if (same != before.end()) before.erase(same);
    if (!edit.before) return;
    before.push_back(&*edit.before);
    PutInOrder(before);
    moved = moved || (edit.after && edit.after->route != edit.before->route);
  }

  Members before;
  Members after;
  bool moved = false;
  bool is_asked_for = false;
};

}  // namespace

std::vector<CircuitEdit> CircuitEditsOf(const Change& change, const State& state,
                                        std::span<const LightpathId> also) {
  if (also.empty() && state.ties().troubled().empty() &&
      std::ranges::none_of(change.lightpaths, WasTroubled)) {
    return {};
  }
  std::map<LightpathId, Comparison> by_number;
  const auto find = [&](const Lightpath& lightpath) -> Comparison& {
    const auto [entry, is_new] = by_number.try_emplace(CircuitNumberOf(lightpath));
    if (is_new) entry->second.before = entry->second.after = state.MembersOf(lightpath);
    return entry->second;
  };
  for (const Edit<Lightpath>& edit : change.lightpaths) find(edit.latest()).Add(edit);
  for (const LightpathId id : also) find(*state.lightpaths().Find(id)).is_asked_for = true;

  std::vector<const Comparison*> listed;
  for (const auto& [number, circuit] : by_number) {
    if (circuit.before.empty()) continue;
    if (circuit.is_asked_for || circuit.Differs()) listed.push_back(&circuit);
  }
  std::ranges::sort(listed, [](const Comparison* one, const Comparison* other) {
    if (one->state_after() != other->state_after())
      return one->state_after() > other->state_after();
    return Outranks(one->first(), other->first());
  });
  std::vector<CircuitEdit> edits;
  for (const Comparison* circuit : listed) {
    const Lightpath& first = circuit->first();
    const auto [source, destination] = EndsOfCircuit(state.network(), first);
    edits.push_back({CircuitIdOf(first), first.label, first.priority, StateOf(circuit->before),
                     circuit->after.empty() ? std::nullopt : std::optional(circuit->state_after()),
                     circuit->moved, ViolationsOf(circuit->after), first.pinned,
                     state.network().node(source).name, state.network().node(destination).name});
  }
  return edits;
}

std::vector<Members> TroubledCircuits(const State& state) {
  std::vector<const Lightpath*> troubled;
  for (const LightpathId id : state.ties().troubled()) {
    troubled.push_back(state.lightpaths().Find(id));
  }
  std::vector<Members> circuits = CircuitsOf(troubled);
  for (Members& members : circuits) members = state.MembersOf(*members.front());
  return circuits;
}

}  // namespace bandway
