#include "server/observe/change_log.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/state/circuit.h"
#include "proto/terms_mapping.h"
#include "server/observe/log.h"
#include "server/observe/words.h"

namespace bandway {
namespace {

// Of the lightpaths to which `happened` applies.
std::vector<std::string> LightpathIds(const Change& change,
                                      bool (*happened)(const Edit<Lightpath>&)) {
  std::vector<std::string> ids;
  for (const Edit<Lightpath>& edit : change.lightpaths) {
    if (happened(edit)) ids.push_back(edit.latest().id.ToString());
  }
  return ids;
}

bool WasMarkedOrMoved(const Edit<Lightpath>& edit) {
  return WasMoved(edit) || edit.before->state != edit.after->state;
}

void LogLinks(const Outcome& outcome) {
  std::vector<std::string> links;
  links.reserve(outcome.change.links.size());
  for (const LinkEdit& edit : outcome.change.links) {
    const char* maintenance = edit.maintenance_after    ? ", in maintenance"
                              : edit.maintenance_before ? ", maintenance ended"
                                                        : "";
    links.push_back(
        absl::StrCat(outcome.network->link(edit.link).name, ": ", NameOf(edit.after), maintenance));
  }
  const auto restored = std::ranges::count_if(outcome.change.lightpaths, WasMoved);
  log::Buffer(log::Level::kInfo, "links set",
              {{"revision", outcome.revision},
               {"caller", outcome.caller},
               {"request_id", outcome.request_id},
               {"links", std::move(links)},
               {"lightpaths", LightpathIds(outcome.change, WasMarkedOrMoved)},
               {"restored", static_cast<uint64_t>(restored)},
               {"unrestored", static_cast<uint64_t>(outcome.unrestored)}});
}

void LogUpdate(const Outcome& outcome) {
  log::Buffer(log::Level::kInfo, "network updated",
              {{"revision", outcome.revision},
               {"caller", outcome.caller},
               {"request_id", outcome.request_id},
               {"update", outcome.network_update->Utf8DebugString()}});
}

// What was asked for beyond one lightpath, such as "symmetric PROTECTION_NODE".
std::string CircuitTerms(const Membership& membership) {
  std::string terms = membership.symmetric                         ? "symmetric"
                      : membership.direction != Direction::kOneWay ? "bidirectional"
                                                                   : "";
  if (membership.protection == Protection::kNone) return terms;
  return absl::StrCat(terms, terms.empty() ? "" : " ",
                      v1::Protection_Name(ToProto(membership.protection)));
}

void LogPlaced(const Outcome& outcome) {
  const Network& network = *outcome.network;
  const Lightpath& first = outcome.change.lightpaths.front().latest();
  log::Buffer(log::Level::kInfo, "placed",
              {{"revision", outcome.revision},
               {"caller", outcome.caller},
               {"request_id", outcome.request_id},
               {"lightpaths", LightpathIds(outcome.change, WasPlaced)},
               {"source", network.node(first.source(network)).name},
               {"destination", network.node(first.destination(network)).name},
               {"label", first.label},
               {"terms", CircuitTerms(first.membership)}});
}

// The first edit is always of the circuit itself. Others may be of circuits that were diverse from
// it.
const Lightpath& UpdatedLightpath(const Change& change) {
  const auto circuit_of = [](const Edit<Lightpath>& edit) {
    return CircuitNumberOf(edit.before ? *edit.before : *edit.after);
  };
  for (const Edit<Lightpath>& edit : change.lightpaths) {
    if (edit.after && circuit_of(edit) == circuit_of(change.lightpaths.front())) return *edit.after;
  }
  return change.lightpaths.front().latest();
}

void LogCircuitUpdate(const Outcome& outcome) {
  const Lightpath& updated = UpdatedLightpath(outcome.change);
  log::Buffer(log::Level::kInfo, "circuit updated",
              {{"revision", outcome.revision},
               {"caller", outcome.caller},
               {"request_id", outcome.request_id},
               {"circuit", CircuitIdOf(updated)},
               {"label", updated.label},
               {"priority", updated.priority},
               {"pinned", updated.pinned},
               {"terms", CircuitTerms(updated.membership)},
               {"placed", LightpathIds(outcome.change, WasPlaced)},
               {"moved", LightpathIds(outcome.change, WasMoved)},
               {"released", LightpathIds(outcome.change, WasReleased)}});
}

void LogLightpaths(const Outcome& outcome, const char* message,
                   bool (*happened)(const Edit<Lightpath>&)) {
  log::Buffer(log::Level::kInfo, message,
              {{"revision", outcome.revision},
               {"caller", outcome.caller},
               {"request_id", outcome.request_id},
               {"lightpaths", LightpathIds(outcome.change, happened)}});
}

void LogChange(const Outcome& outcome) {
  switch (outcome.cause) {
    case v1::CAUSE_COMPUTE_LIGHTPATH:
      return LogPlaced(outcome);
    case v1::CAUSE_RELEASE:
      return LogLightpaths(outcome, "released", WasReleased);
    case v1::CAUSE_SET_LINK_STATE:
      return LogLinks(outcome);
    case v1::CAUSE_REROUTE:
      return LogLightpaths(outcome, "rerouted", WasMoved);
    case v1::CAUSE_UPDATE_NETWORK:
      return LogUpdate(outcome);
    case v1::CAUSE_ADOPT_LIGHTPATHS:
      return LogLightpaths(outcome, "adopted", WasPlaced);
    case v1::CAUSE_UPDATE_CIRCUIT:
      return LogCircuitUpdate(outcome);
    default:
      return;
  }
}

const char* NewsOf(const v1::CircuitChange& circuit) {
  if (circuit.after() == v1::CIRCUIT_STATE_DOWN) return "circuit down";
  if (circuit.after() == v1::CIRCUIT_STATE_UNPROTECTED) return "circuit unprotected";
  return circuit.violations().empty() ? "circuit up" : "circuit up with violations";
}

// A line for each circuit that is now better or worse off, the worst first.
void LogCircuits(const Outcome& outcome) {
  for (const v1::CircuitChange& circuit : outcome.addendum->circuits()) {
    if (circuit.after() == v1::CIRCUIT_STATE_UNSPECIFIED) continue;
    std::vector<std::string> violations;
    for (const v1::Violation& it : circuit.violations()) violations.push_back(WordFor(it.kind()));
    const bool is_well = circuit.after() == v1::CIRCUIT_STATE_UP && violations.empty();
    log::Buffer(is_well ? log::Level::kInfo : log::Level::kWarning, NewsOf(circuit),
                {{"revision", outcome.revision},
                 {"circuit", circuit.id()},
                 {"label", circuit.label()},
                 {"priority", circuit.priority()},
                 {"violations", std::move(violations)}});
  }
}

}  // namespace

void ChangeLog::OnDurable(const Journal& journal, std::chrono::nanoseconds /*commit_time*/) {
  if (!log::Enabled(log::Level::kWarning)) return;
  const bool logs_changes = log::Enabled(log::Level::kInfo);
  for (const std::shared_ptr<const Outcome>& outcome : journal.outcomes) {
    if (outcome->changed_state() && logs_changes) LogChange(*outcome);
    if (outcome->changed_state() && outcome->addendum) LogCircuits(*outcome);
    if (outcome->blocked && outcome->effect == Outcome::Effect::kApplied) {
      log::Buffer(log::Level::kDebug, "blocked",
                  {{"caller", outcome->caller},
                   {"request_id", outcome->request_id},
                   {"why", outcome->blocked->message()}});
    }
  }
  log::Flush();
}

}  // namespace bandway
