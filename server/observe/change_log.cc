#include "server/observe/change_log.h"

#include "server/observe/log.h"

namespace bandway {
namespace {

std::vector<std::string> LightpathIds(const Change& change) {
  std::vector<std::string> ids;
  ids.reserve(change.lightpaths.size());
  for (const Edit<Lightpath>& edit : change.lightpaths) ids.push_back(edit.latest().id.ToString());
  return ids;
}

void LogChange(const Outcome& outcome) {
  const Network& network = *outcome.network;
  if (outcome.operation == Operation::kRelease) {
    log::Buffer(log::Level::kInfo, "released",
                {{"revision", outcome.revision},
                 {"caller", outcome.caller},
                 {"request_id", outcome.request_id},
                 {"lightpaths", LightpathIds(outcome.change)}});
    return;
  }
  const Lightpath& first = outcome.change.lightpaths.front().latest();
  log::Buffer(log::Level::kInfo, "placed",
              {{"revision", outcome.revision},
               {"caller", outcome.caller},
               {"request_id", outcome.request_id},
               {"lightpaths", LightpathIds(outcome.change)},
               {"source", network.node(first.source(network)).name},
               {"destination", network.node(first.destination(network)).name},
               {"label", first.label}});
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

void ChangeLog::OnStoreFailure(const absl::Status& error) {
  log::Write(log::Level::kError, "a commit failed; refusing all calls until restarted",
             {{"error", error.message()}});
}

}  // namespace bandway
