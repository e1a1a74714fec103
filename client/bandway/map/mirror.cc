#include "client/bandway/map/mirror.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/state/change.h"
#include "core/text/unicode.h"
#include "proto/lightpath_mapping.h"
#include "proto/terms_mapping.h"

namespace bandway {
namespace {

// What one revision takes away from one kind of record, and what it then puts in.
template <typename Record>
struct Replacement {
  std::vector<decltype(Record::id)> old_ids;
  std::vector<Record> records;
};

template <typename Id, typename Record, typename Changes>
absl::StatusOr<Replacement<Record>> ReadChanges(const Network& network, const Changes& changes,
                                                const std::map<Id, Record>& known) {
  Replacement<Record> replacement;
  std::set<Id> seen;
  for (const auto& change : changes) {
    const std::string& name = (change.has_before() ? change.before() : change.after()).id();
    const std::optional<Id> id = Id::Parse(name);
    if (!id || !seen.insert(*id).second || known.contains(*id) != change.has_before() ||
        (change.has_after() && change.after().id() != name)) {
      return absl::DataLossError(absl::StrCat("the change to ", Quote(name), " does not fit"));
    }
    if (change.has_before()) replacement.old_ids.push_back(*id);
    if (!change.has_after()) continue;
    BANDWAY_ASSIGN_OR_RETURN(Record record, FromProto(network, change.after()));
    replacement.records.push_back(std::move(record));
  }
  return replacement;
}

absl::StatusOr<std::vector<LinkEdit>> ReadLinkChanges(const Network& network,
                                                      const v1::WatchResponse& message) {
  std::vector<LinkEdit> edits;
  for (const v1::LinkChange& change : message.link_changes()) {
    BANDWAY_ASSIGN_OR_RETURN(const LinkId link, network.FindLink(change.link()));
    edits.push_back({.link = link,
                     .after = FromProto(change.after()),
                     .maintenance_after = change.maintenance_after()});
  }
  return edits;
}

template <typename Id, typename Value>
std::vector<Id> KeysOf(const std::map<Id, Value>& map) {
  std::vector<Id> keys;
  keys.reserve(map.size());
  for (const auto& entry : map) keys.push_back(entry.first);
  return keys;
}

template <typename Id>
void SortWithoutRepeats(std::vector<Id>& ids) {
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
}

}  // namespace

Mirror::Mirror(Snapshot snapshot, uint64_t revision, size_t history)
    : network_(std::move(snapshot.network)),
      revision_(revision),
      link_states_(std::move(snapshot.link_states)),
      maintenance_(std::move(snapshot.maintenance)),
      history_(history),
      remembered_after_(revision) {
  for (WavebandPath& path : snapshot.waveband_paths) paths_.emplace(path.id, std::move(path));
  for (Lightpath& lightpath : snapshot.lightpaths) Light(std::move(lightpath));
}

absl::Status Mirror::Apply(const v1::WatchResponse& message) {
  if (message.revision() != revision_ + 1) {
    return absl::DataLossError(
        absl::StrCat("revision ", message.revision(), " came after ", revision_));
  }
  if (message.cause() == v1::CAUSE_UPDATE_NETWORK) {
    return absl::FailedPreconditionError("the network has changed");
  }
  BANDWAY_ASSIGN_OR_RETURN(const auto links, ReadLinkChanges(*network_, message));
  BANDWAY_ASSIGN_OR_RETURN(auto paths,
                           ReadChanges(*network_, message.waveband_path_changes(), paths_));
  BANDWAY_ASSIGN_OR_RETURN(auto lightpaths,
                           ReadChanges(*network_, message.lightpath_changes(), lightpaths_));

  ++revision_;
  for (const LinkEdit& edit : links) edit.ApplyTo(link_states_, maintenance_);
  for (const WavebandPathId id : paths.old_ids) {
    Remember({revision_, id});
    paths_.erase(id);
  }
  for (WavebandPath& path : paths.records) {
    Remember({revision_, path.id});
    paths_.emplace(path.id, std::move(path));
  }
  for (const LightpathId id : lightpaths.old_ids) {
    Remember({revision_, {}, id, CircuitNumberOf(lightpaths_.at(id))});
    Release(id);
  }
  for (Lightpath& lightpath : lightpaths.records) {
    Remember({revision_, {}, lightpath.id, CircuitNumberOf(lightpath)});
    Light(std::move(lightpath));
  }
  return absl::OkStatus();
}

void Mirror::Light(Lightpath lightpath) {
  const Lightpath& lit = lightpaths_.emplace(lightpath.id, std::move(lightpath)).first->second;
  Members& members = circuits_[CircuitNumberOf(lit)];
  members.push_back(&lit);
  PutInOrder(members);
}

void Mirror::Release(LightpathId id) {
  const Lightpath& lit = lightpaths_.at(id);
  Members& members = circuits_.at(CircuitNumberOf(lit));
  members.erase(std::ranges::find(members, &lit));
  if (members.empty()) circuits_.erase(CircuitNumberOf(lit));
  lightpaths_.erase(id);
}

void Mirror::Remember(const Touch& touch) {
  touches_.push_back(touch);
  if (touches_.size() <= history_) return;
  remembered_after_ = touches_.front().revision;
  touches_.pop_front();
}

RecordIds Mirror::All() const { return {KeysOf(paths_), KeysOf(lightpaths_), KeysOf(circuits_)}; }

std::optional<RecordIds> Mirror::ChangedAfter(uint64_t revision) const {
  if (revision < remembered_after_ || revision > revision_) return std::nullopt;
  RecordIds ids;
  for (auto it = touches_.rbegin(); it != touches_.rend() && it->revision > revision; ++it) {
    if (it->path.valid()) {
      ids.paths.push_back(it->path);
    } else {
      ids.lightpaths.push_back(it->lightpath);
      ids.circuits.push_back(it->circuit);
    }
  }
  SortWithoutRepeats(ids.paths);
  SortWithoutRepeats(ids.lightpaths);
  SortWithoutRepeats(ids.circuits);
  return ids;
}

}  // namespace bandway
