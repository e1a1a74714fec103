#include "server/observe/change_log.h"

#include "absl/strings/str_cat.h"
#include "proto/terms_mapping.h"
#include "server/observe/log.h"

namespace bandway {
namespace {

std::vector<std::string> LightpathIds(const Change& change) {
  std::vector<std::string> ids;
  ids.reserve(change.lightpaths.size());
  for (const Edit<Lightpath>& edit : change.lightpaths) ids.push_back(edit.latest().id.ToString());
  return ids;
}

void LogLinks(const Outcome& outcome) {
  std::vector<std::string> links;
  links.reserve(outcome.change.links.size());
  for (const LinkEdit& edit : outcome.change.links) {
    links.push_back(absl::StrCat(outcome.network->link(edit.link).name, ": ", NameOf(edit.after)));
  }
  log::Buffer(log::Level::kInfo, "links set",
              {{"revision", outcome.revision},
               {"caller", outcome.caller},
               {"request_id", outcome.request_id},
               {"links", std::move(links)},
               {"lightpaths", LightpathIds(outcome.change)},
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
               {"lightpaths", LightpathIds(outcome.change)},
               {"source", network.node(first.source(network)).name},
               {"destination", network.node(first.destination(network)).name},
               {"label", first.label},
               {"terms", CircuitTerms(first.membership)}});
}

void LogChange(const Outcome& outcome) {
  if (outcome.cause == v1::CAUSE_COMPUTE_LIGHTPATH) return LogPlaced(outcome);
  if (outcome.cause == v1::CAUSE_SET_LINK_STATE) return LogLinks(outcome);
  if (outcome.cause == v1::CAUSE_UPDATE_NETWORK) return LogUpdate(outcome);
  const char* message = outcome.cause == v1::CAUSE_RELEASE   ? "released"
                        : outcome.cause == v1::CAUSE_REROUTE ? "rerouted"
                                                             : "adopted";
  log::Buffer(log::Level::kInfo, message,
              {{"revision", outcome.revision},
               {"caller", outcome.caller},
               {"request_id", outcome.request_id},
               {"lightpaths", LightpathIds(outcome.change)}});
}

}  // namespace

void ChangeLog::OnDurable(const Journal& journal, std::chrono::nanoseconds /*commit_time*/) {
  if (!log::Enabled(log::Level::kInfo)) return;
  for (const std::shared_ptr<const Outcome>& outcome : journal.outcomes) {
    if (outcome->changed_state()) LogChange(*outcome);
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
