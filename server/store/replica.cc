#include "server/store/replica.h"

#include <utility>

namespace bandway {
namespace {

template <typename Id, typename Record>
void ApplyEdits(const std::vector<Edit<Record>>& edits, std::map<Id, Record>& records) {
  for (const Edit<Record>& edit : edits) {
    if (edit.after) {
      records.insert_or_assign(edit.after->id, *edit.after);
    } else {
      records.erase(edit.before->id);
    }
  }
}

template <typename Id, typename Record>
void MoveInto(std::vector<Record>& sorted, std::map<Id, Record>& records) {
  for (Record& record : sorted)
    records.emplace_hint(records.end(), Id(record.id), std::move(record));
  sorted = std::vector<Record>();
}

}  // namespace

Replica::Replica(StoreContents contents)
    : head_(contents.head),
      origin_(std::move(contents.origin)),
      network_(std::move(contents.snapshot.network)),
      link_states_(std::move(contents.snapshot.link_states)),
      maintenance_(std::move(contents.snapshot.maintenance)),
      receipts_(contents.receipts.begin(), contents.receipts.end()) {
  MoveInto(contents.snapshot.waveband_paths, paths_);
  MoveInto(contents.snapshot.lightpaths, lightpaths_);
}

// Moves the records out of `self`, unless that is const.
template <typename Self>
StoreContents Replica::ContentsOf(Self& self) {
  StoreContents contents = {self.head_,
                            self.origin_,
                            {.network = self.network_,
                             .link_states = self.link_states_,
                             .maintenance = self.maintenance_},
                            {self.receipts_.begin(), self.receipts_.end()}};
  Snapshot& snapshot = contents.snapshot;
  snapshot.lightpaths.reserve(self.lightpaths_.size());
  for (auto& [id, path] : self.paths_) snapshot.waveband_paths.push_back(std::move(path));
  for (auto& [id, record] : self.lightpaths_) snapshot.lightpaths.push_back(std::move(record));
  return contents;
}

StoreContents Replica::ToContents() const& { return ContentsOf(*this); }
StoreContents Replica::ToContents() && { return ContentsOf(*this); }

void Replica::Apply(const Change& change) {
  if (change.network) {
    network_ = change.network;
    paths_.clear();
    lightpaths_.clear();
    link_states_.clear();
    maintenance_.clear();
  }
  ApplyEdits(change.waveband_paths, paths_);
  ApplyEdits(change.lightpaths, lightpaths_);
  for (const LinkEdit& edit : change.links) edit.ApplyTo(link_states_, maintenance_);
}

absl::Status Replica::Apply(const Commit& commit) {
  head_ = commit.head;
  for (const std::shared_ptr<const Event>& event : commit.events) Apply(event->change);
  receipts_.insert(receipts_.end(), commit.receipts.begin(), commit.receipts.end());
  const uint64_t kept = head_.next_receipt - head_.first_receipt;
  while (receipts_.size() > kept) receipts_.pop_front();
  if (lightpaths_.size() == head_.lightpaths && paths_.size() == head_.waveband_paths &&
      link_states_.size() == head_.link_states && receipts_.size() == kept) {
    return absl::OkStatus();
  }
  return absl::DataLossError("its records do not add up to its counts");
}

}  // namespace bandway
