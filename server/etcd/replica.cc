#include "server/etcd/replica.h"

#include <utility>

#include "core/base/status.h"
#include "proto/network_mapping.h"
#include "proto/terms_mapping.h"

namespace bandway {
namespace {

void EncodeChange(const Change& change, stored::Change& record) {
  if (change.network) ToProto(change.network->spec(), *record.mutable_network());
  AddEdits(change, record);
  for (const LinkEdit& edit : change.links) {
    stored::LinkEdit& out = *record.add_links();
    out.set_link(edit.link.value());
    out.set_before(ToProto(edit.before));
    out.set_after(ToProto(edit.after));
  }
}

absl::StatusOr<Change> DecodeChange(const stored::Change& record) {
  Change change = DecodeEdits(record);
  for (const stored::LinkEdit& edit : record.links()) {
    change.links.push_back(
        {LinkId(edit.link()), FromProto(edit.before()), FromProto(edit.after())});
  }
  if (!record.has_network()) return change;
  auto network = Network::Create(FromProto(record.network()));
  if (!network.ok()) return absl::DataLossError(network.status().message());
  change.network = *std::move(network);
  return change;
}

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

void Encode(const Commit& commit, stored::Entry& entry) {
  Encode(commit.head, *entry.mutable_head());
  for (size_t i = 0; i < commit.changes.size(); ++i) {
    stored::Change& record = *entry.add_changes();
    EncodeChange(*commit.changes[i], record);
    const Outcome& outcome = *commit.outcomes[i];
    record.set_cause(outcome.cause);
    record.set_caller(outcome.caller);
    record.set_request_id(outcome.request_id);
    if (outcome.network_update) *record.mutable_network_update() = *outcome.network_update;
  }
  for (const std::string* receipt : commit.receipts) entry.add_receipts(*receipt);
}

Replica::Replica(const StoreContents& contents)
    : head_(contents.head),
      origin_(contents.origin),
      receipts_(contents.receipts.begin(), contents.receipts.end()) {
  Apply(Change::To(contents.snapshot));
}

absl::StatusOr<Replica> Replica::FromCheckpoint(const stored::Entry& checkpoint) {
  if (checkpoint.changes_size() != 1 || !checkpoint.changes(0).has_network()) {
    return absl::DataLossError("the checkpoint holds no network");
  }
  Replica replica;
  replica.origin_ = FromProto(checkpoint.origin());
  BANDWAY_RETURN_IF_ERROR(replica.Apply(checkpoint).status());
  return replica;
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

stored::Entry Replica::ToCheckpoint() const {
  StoreContents contents = ToContents();
  stored::Entry checkpoint;
  Encode(head_, *checkpoint.mutable_head());
  ToProto(origin_, *checkpoint.mutable_origin());
  EncodeChange(Change::To(std::move(contents.snapshot)), *checkpoint.add_changes());
  for (std::string& receipt : contents.receipts) checkpoint.add_receipts(std::move(receipt));
  return checkpoint;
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

void Replica::Apply(const Commit& commit) {
  head_ = commit.head;
  for (const Change* change : commit.changes) Apply(*change);
  for (const std::string* receipt : commit.receipts) receipts_.push_back(*receipt);
  while (receipts_.size() > head_.next_receipt - head_.first_receipt) receipts_.pop_front();
}

absl::StatusOr<Journal> Replica::Apply(const stored::Entry& entry) {
  Journal journal = {.head = Decode(entry.head())};
  Commit commit = {journal.head};
  std::shared_ptr<const Network> network = network_;
  uint64_t revision = journal.head.revision - entry.changes_size();
  for (const stored::Change& record : entry.changes()) {
    Outcome outcome = {.cause = record.cause(),
                       .caller = record.caller(),
                       .request_id = record.request_id(),
                       .epoch = journal.head.ids.epoch,
                       .revision = ++revision};
    BANDWAY_ASSIGN_OR_RETURN(outcome.change, DecodeChange(record));
    if (outcome.change.network) network = outcome.change.network;
    outcome.network = network;
    if (record.has_network_update()) {
      outcome.network_update = std::make_shared<const v1::NetworkUpdate>(record.network_update());
    }
    journal.outcomes.push_back(std::make_shared<const Outcome>(std::move(outcome)));
    commit.changes.push_back(&journal.outcomes.back()->change);
  }
  for (const std::string& receipt : entry.receipts()) commit.receipts.push_back(&receipt);
  Apply(commit);
  if (lightpaths_.size() != head_.lightpaths || paths_.size() != head_.waveband_paths ||
      link_states_.size() != head_.link_states ||
      receipts_.size() != head_.next_receipt - head_.first_receipt) {
    return absl::DataLossError("its records do not add up to its counts");
  }
  return journal;
}

}  // namespace bandway
