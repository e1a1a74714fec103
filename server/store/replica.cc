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

}  // namespace

Replica::Replica(StoreContents contents)
    : head_(contents.head),
      origin_(std::move(contents.origin)),
      receipts_(contents.receipts.begin(), contents.receipts.end()) {
  Apply(Change::To(std::move(contents.snapshot)));
}

StoreContents Replica::ToContents() const {
  StoreContents contents = {head_,
                            origin_,
                            {.network = network_, .link_states = link_states_},
                            {receipts_.begin(), receipts_.end()}};
  for (const auto& [id, path] : paths_) contents.snapshot.waveband_paths.push_back(path);
  for (const auto& [id, lightpath] : lightpaths_) contents.snapshot.lightpaths.push_back(lightpath);
  return contents;
}

void Replica::Apply(const Change& change) {
  if (change.network) {
    network_ = change.network;
    paths_.clear();
    lightpaths_.clear();
    link_states_.clear();
  }
  ApplyEdits(change.waveband_paths, paths_);
  ApplyEdits(change.lightpaths, lightpaths_);
  for (const LinkEdit& edit : change.links) {
    link_states_[edit.link] = edit.after;
    if (edit.after == LinkState::kUp) link_states_.erase(edit.link);
  }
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
