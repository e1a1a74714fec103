#include "server/store/entries.h"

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
    out.set_maintenance_before(edit.maintenance_before);
    out.set_maintenance_after(edit.maintenance_after);
  }
}

absl::StatusOr<Change> DecodeChange(const stored::Change& record) {
  Change change = DecodeEdits(record);
  for (const stored::LinkEdit& edit : record.links()) {
    change.links.push_back({LinkId(edit.link()), FromProto(edit.before()), FromProto(edit.after()),
                            edit.maintenance_before(), edit.maintenance_after()});
  }
  if (!record.has_network()) return change;
  auto network = Network::Create(FromProto(record.network()));
  if (!network.ok()) return absl::DataLossError(network.status().message());
  change.network = *std::move(network);
  return change;
}

}  // namespace

stored::Entry ToEntry(const Commit& commit) {
  stored::Entry entry;
  Encode(commit.head, *entry.mutable_head());
  for (const std::shared_ptr<const Event>& event : commit.events) {
    stored::Change& record = *entry.add_changes();
    EncodeChange(event->change, record);
    record.set_cause(event->cause);
    record.set_caller(event->caller);
    record.set_request_id(event->request_id);
    if (event->network_update) *record.mutable_network_update() = *event->network_update;
    if (event->addendum) *record.mutable_addendum() = *event->addendum;
  }
  for (const auto& receipt : commit.receipts) entry.add_receipts(*receipt);
  return entry;
}

stored::Entry ToCheckpoint(StoreContents contents) {
  stored::Entry checkpoint = ToEntry({contents.head, {}, std::move(contents.receipts)});
  ToProto(contents.origin, *checkpoint.mutable_origin());
  EncodeChange(Change::To(std::move(contents.snapshot)), *checkpoint.add_changes());
  return checkpoint;
}

absl::StatusOr<Commit> FromEntry(const stored::Entry& entry,
                                 std::shared_ptr<const Network> network) {
  Commit commit = {Decode(entry.head())};
  uint64_t revision = commit.head.revision - entry.changes_size();
  for (const stored::Change& record : entry.changes()) {
    Event event = {.cause = record.cause(),
                   .caller = record.caller(),
                   .request_id = record.request_id(),
                   .epoch = commit.head.ids.epoch,
                   .revision = ++revision};
    BANDWAY_ASSIGN_OR_RETURN(event.change, DecodeChange(record));
    if (event.change.network) network = event.change.network;
    event.network = network;
    if (record.has_network_update()) {
      event.network_update = std::make_shared<const v1::NetworkUpdate>(record.network_update());
    }
    if (record.has_addendum()) {
      event.addendum = std::make_shared<const v1::WatchResponse>(record.addendum());
    }
    commit.events.push_back(std::make_shared<const Event>(std::move(event)));
  }
  for (const std::string& receipt : entry.receipts()) {
    commit.receipts.push_back(std::make_shared<const std::string>(receipt));
  }
  return commit;
}

absl::StatusOr<Replica> FromCheckpoint(const stored::Entry& checkpoint) {
  if (checkpoint.changes_size() != 1 || !checkpoint.changes(0).has_network()) {
    return absl::DataLossError("the checkpoint holds no network");
  }
  BANDWAY_ASSIGN_OR_RETURN(const Commit whole, FromEntry(checkpoint, nullptr));
  Replica replica({.origin = FromProto(checkpoint.origin())});
  BANDWAY_RETURN_IF_ERROR(replica.Apply(whole));
  return replica;
}

}  // namespace bandway
