#include "server/etcd/etcd_store.h"

#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/status.h"

namespace bandway {
namespace {

using Operations = google::protobuf::RepeatedPtrField<etcd::Operation>;

// Well within the 1.5 MiB of a transaction.
constexpr size_t kPartBytes = 512 << 10;
constexpr int kMostCommitsPerRead = 64;
constexpr const char* kGoneBack = "gone-back";
// Equality::target.
constexpr int kCreateRevisionTarget = 1;
constexpr int kValueTarget = 3;

etcd::Range& AddRead(std::string key, Operations* operations) {
  etcd::Range& range = *operations->Add()->mutable_read();
  range.set_key(std::move(key));
  return range;
}

etcd::Put& AddPut(std::string key, std::string value, etcd::TxnRequest& request) {
  etcd::Put& put = *request.add_success()->mutable_put();
  put.set_key(std::move(key));
  put.set_value(std::move(value));
  return put;
}

void AddErase(std::string key, std::string end, etcd::TxnRequest& request) {
  etcd::Range& range = *request.add_success()->mutable_erase();
  range.set_key(std::move(key));
  range.set_end(std::move(end));
}

etcd::Equality& AddCondition(std::string key, int target, etcd::TxnRequest& request) {
  etcd::Equality& condition = *request.add_conditions();
  condition.set_key(std::move(key));
  condition.set_target(target);
  return condition;
}

// The key that a read found, or null.
const etcd::KeyValue* FoundBy(const etcd::TxnResponse& response, int read) {
  if (read >= response.results_size()) return nullptr;
  const auto& keys = response.results(read).read().keys();
  return keys.empty() ? nullptr : &keys[0];
}

absl::StatusOr<stored::Pointer> ParsePointer(const etcd::KeyValue& key) {
  stored::Pointer pointer;
  if (!pointer.ParseFromString(key.value()) || pointer.format() < 1) {
    return absl::DataLossError("a key holds something that Bandway did not write");
  }
  if (pointer.format() <= kStoreFormatVersion) return pointer;
  return absl::FailedPreconditionError(absl::StrCat("the store's format is ", pointer.format(),
                                                    ", newer than the ", kStoreFormatVersion,
                                                    " that this release reads; upgrade Bandway"));
}

}  // namespace

// No prefix has a colon, so no network's keys are among another's.
std::string EtcdStore::Key(absl::string_view name) const {
  return absl::StrCat(prefix_, ":", name);
}

std::string EtcdStore::LogKey(uint64_t sequence) const {
  return Key(absl::StrCat("log/", absl::Dec(sequence, absl::kZeroPad20)));
}

std::string EtcdStore::PartsKey(uint64_t sequence) const {
  return Key(absl::StrCat("part/", absl::Dec(sequence, absl::kZeroPad20)));
}

std::string EtcdStore::PartKey(const stored::Pointer& pointer, bool of_checkpoint,
                               uint32_t part) const {
  return absl::StrCat(PartsKey(pointer.sequence()), of_checkpoint ? "/checkpoint/" : "/commit/",
                      pointer.term(), "/", part);
}

absl::Status EtcdStore::KeepMark(const std::string& directory, bool to_be_restored) {
  if (::access((directory + "/").c_str(), W_OK) != 0) return FileError("keep a mark in", directory);
  // A prefix can be longer than a file's name.
  const uLong name = crc32_z(0, reinterpret_cast<const Bytef*>(prefix_.data()), prefix_.size());
  mark_.emplace(absl::StrCat(directory, "/etcd-mark-", absl::Hex(name, absl::kZeroPad8)));
  to_be_restored_ = to_be_restored;
  const absl::StatusOr<std::optional<Head>> found = mark_->Read();
  if (!found.ok()) {
    return absl::DataLossError(absl::StrCat(
        found.status().message(), "; delete it, unless etcd has been restored from a snapshot"));
  }
  marked_at_start_ = *found;
  return absl::OkStatus();
}

absl::Status EtcdStore::CheckMark() {
  if (!marked_at_start_) return absl::OkStatus();
  const Head& marked = *marked_at_start_;
  if (replica_ && replica_->head().ids.epoch == marked.ids.epoch) {
    if (Reaches(replica_->head(), marked)) return absl::OkStatus();
    return Condemn(absl::StrCat("revision ", marked.revision),
                   absl::StrCat("revision ", replica_->head().revision));
  }
  if (replica_ ? replica_->head().ids.epoch > marked.ids.epoch : to_be_restored_) {
    return absl::OkStatus();
  }
  // This may be another cluster's store, in good health, so the other daemons are left alone.
  return GoneBack(absl::StrCat("this daemon knew it at revision ", marked.revision,
                               ", and now it is ", replica_ ? "of an earlier epoch" : "empty",
                               " (if that is meant, delete ", mark_->path(), ")"));
}

absl::Status EtcdStore::MoveMark() {
  return mark_ && replica_ ? mark_->MoveTo(replica_->head()) : absl::OkStatus();
}

absl::Status EtcdStore::Condemn(const std::string& reached, const std::string& present) {
  const std::string how = absl::StrCat("it had reached ", reached, ", and was found at ", present);
  etcd::TxnRequest request;
  AddPut(Key(kGoneBack), how, request);
  // Whoever leads meanwhile steps down, and reads it.
  AddErase(Key("leader"), "", request);
  BANDWAY_RETURN_IF_ERROR(client_.Transact(request).status());
  return GoneBack(how);
}

absl::Status EtcdStore::GoneBack(absl::string_view how) const {
  return absl::FailedPreconditionError(absl::StrCat(
      "the store in etcd under ", prefix_, " has gone back, as when etcd is restored from an old ",
      "snapshot: ", how, "; start from a backup with --restore and another --etcd-prefix"));
}

absl::StatusOr<std::optional<std::string>> EtcdStore::CatchUp(Feed& feed) {
  while (true) {
    etcd::TxnRequest request;
    for (const char* name : {"leader", "sequence", "checkpoint"}) {
      AddRead(Key(name), request.mutable_success());
    }
    etcd::Range& log = AddRead(LogKey(sequence_ + 1), request.mutable_success());
    log.set_end(LogKey(UINT64_MAX));
    // A read that fails may have been too large for its deadline, so the next is small.
    const int limit = std::exchange(commits_per_read_, 1);
    log.set_limit(limit);
    AddRead(Key(kGoneBack), request.mutable_success());
    BANDWAY_ASSIGN_OR_RETURN(const etcd::TxnResponse read, client_.Transact(request));
    commits_per_read_ = std::min(2 * limit, kMostCommitsPerRead);
    if (const etcd::KeyValue* notice = FoundBy(read, 4)) return GoneBack(notice->value());
    const absl::StatusOr<bool> is_current = Follow(read, feed);
    if (absl::IsDataLoss(is_current.status())) {
      return absl::DataLossError(absl::StrCat(
          "the store in etcd under ", prefix_, " is damaged: ", is_current.status().message(),
          "; start from a backup with --restore and another --etcd-prefix"));
    }
    BANDWAY_RETURN_IF_ERROR(is_current.status());
    if (!*is_current) continue;
    BANDWAY_RETURN_IF_ERROR(CheckMark());
    BANDWAY_RETURN_IF_ERROR(MoveMark());
    const etcd::KeyValue* leader = FoundBy(read, 0);
    return leader != nullptr ? std::optional(leader->value()) : std::nullopt;
  }
}

absl::StatusOr<bool> EtcdStore::Follow(const etcd::TxnResponse& read, Feed& feed) {
  const etcd::KeyValue* sequence_key = FoundBy(read, 1);
  const etcd::KeyValue* checkpoint_key = FoundBy(read, 2);
  const etcd::KeyValue* next_commit = FoundBy(read, 3);
  const auto condemn = [this](const std::string& present) {
    return Condemn(absl::StrCat("revision ", replica_->head().revision), present);
  };
  if (sequence_key == nullptr && checkpoint_key == nullptr && next_commit == nullptr) {
    if (!replica_) return true;
    return condemn("nothing");
  }
  uint64_t last = 0;
  if (sequence_key == nullptr || checkpoint_key == nullptr ||
      !absl::SimpleAtoi(sequence_key->value(), &last)) {
    return absl::DataLossError("its checkpoint or its sequence number is missing");
  }
  BANDWAY_ASSIGN_OR_RETURN(const stored::Pointer checkpoint, ParsePointer(*checkpoint_key));
  if (replica_) {
    const Epoch epoch = replica_->head().ids.epoch;
    if (checkpoint.epoch() > epoch) return absl::DataLossError("it has been replaced by another");
    if (checkpoint.epoch() < epoch) return condemn("an earlier epoch");
    if (last < sequence_) return condemn(absl::StrCat(sequence_ - last, " commits before that"));
  }
  if (checkpoint.sequence() != checkpoint_.sequence()) log_bytes_ = 0;
  checkpoint_ = checkpoint;

  const int64_t now = read.header().revision();
  const bool log_continues = next_commit != nullptr && next_commit->key() == LogKey(sequence_ + 1);
  if (!replica_ || (!log_continues && checkpoint.sequence() > sequence_)) {
    BANDWAY_ASSIGN_OR_RETURN(const stored::Entry entry, Fetch(checkpoint, true, now));
    BANDWAY_ASSIGN_OR_RETURN(replica_, FromCheckpoint(entry));
    sequence_ = checkpoint.sequence();
    feed.MoveTo({replica_->head().ids.epoch, replica_->head().revision});
    return false;
  }
  if (sequence_ == last) return true;
  if (!log_continues)
    return absl::DataLossError(absl::StrCat("commit ", sequence_ + 1, " is missing"));

  for (const etcd::KeyValue& key : read.results(3).read().keys()) {
    if (key.key() != LogKey(sequence_ + 1)) break;
    BANDWAY_ASSIGN_OR_RETURN(const stored::Pointer pointer, ParsePointer(key));
    BANDWAY_ASSIGN_OR_RETURN(const stored::Entry entry, Fetch(pointer, false, now));
    BANDWAY_ASSIGN_OR_RETURN(const Commit commit, FromEntry(entry, replica_->network()));
    BANDWAY_RETURN_IF_ERROR(replica_->Apply(commit));
    ++sequence_;
    log_bytes_ += pointer.size();
    feed.Add(commit.events);
  }
  return sequence_ == last;
}

absl::StatusOr<stored::Entry> EtcdStore::Fetch(const stored::Pointer& pointer, bool of_checkpoint,
                                               int64_t etcd_revision) {
  std::string sealed = pointer.entry();
  for (uint32_t part = 0; part < pointer.parts(); ++part) {
    etcd::TxnRequest request;
    // As of the pointer, since the leader may be trimming.
    AddRead(PartKey(pointer, of_checkpoint, part), request.mutable_success())
        .set_revision(etcd_revision);
    BANDWAY_ASSIGN_OR_RETURN(const etcd::TxnResponse response, client_.Transact(request));
    const etcd::KeyValue* found = FoundBy(response, 0);
    if (found == nullptr) break;
    sealed += found->value();
  }
  const std::optional<absl::string_view> bytes = Unseal(sealed);
  stored::Entry entry;
  if (bytes && entry.ParseFromArray(bytes->data(), static_cast<int>(bytes->size()))) return entry;
  return absl::DataLossError(absl::StrCat(of_checkpoint ? "checkpoint " : "commit ",
                                          pointer.sequence(),
                                          " is cut short or fails its checksum"));
}

absl::StatusOr<bool> EtcdStore::Campaign(int64_t lease, const std::string& address) {
  etcd::TxnRequest request;
  AddCondition(Key("leader"), kCreateRevisionTarget, request).set_create_revision(0);
  AddPut(Key("leader"), address, request).set_lease(lease);
  AddRead(Key("leader"), request.mutable_success());
  AddRead(Key("leader"), request.mutable_failure());
  BANDWAY_ASSIGN_OR_RETURN(const etcd::TxnResponse response, client_.Transact(request));
  const etcd::KeyValue* leader = FoundBy(response, response.succeeded() ? 1 : 0);
  if (leader == nullptr || leader->lease() != lease) return false;
  term_ = leader->create_revision();
  has_failed_ = false;
  return true;
}

absl::Status EtcdStore::AsLeader(etcd::TxnRequest request, uint64_t sequence) {
  AddCondition(Key("leader"), kCreateRevisionTarget, request).set_create_revision(term_);
  if (replica_) {
    AddCondition(Key("sequence"), kValueTarget, request).set_value(absl::StrCat(sequence_));
  } else {
    AddCondition(Key("sequence"), kCreateRevisionTarget, request).set_create_revision(0);
  }
  // These also make a transaction without writes linearizable. With no read in it, a member would
  // answer from what it has, however old.
  AddRead(Key("leader"), request.mutable_failure());
  AddRead(Key("sequence"), request.mutable_failure());
  const absl::StatusOr<etcd::TxnResponse> response = client_.Transact(request);
  if (response.ok() && response->succeeded()) return absl::OkStatus();
  if (response.ok()) {
    // An earlier try went through: nobody else can have written within our term.
    const etcd::KeyValue* leader = FoundBy(*response, 0);
    const etcd::KeyValue* last = FoundBy(*response, 1);
    if (leader != nullptr && leader->create_revision() == term_ && last != nullptr &&
        last->value() == absl::StrCat(sequence)) {
      return absl::OkStatus();
    }
  }
  has_failed_ = true;
  return response.ok() ? absl::UnavailableError("it no longer leads") : response.status();
}

absl::StatusOr<stored::Pointer> EtcdStore::Stage(const stored::Entry& entry, uint64_t sequence,
                                                 bool is_checkpoint) {
  std::string sealed = entry.SerializeAsString();
  Seal(sealed);
  stored::Pointer pointer;
  pointer.set_format(kStoreFormatVersion);
  pointer.set_sequence(sequence);
  pointer.set_epoch(entry.head().epoch());
  pointer.set_size(sealed.size());
  // Standbys read the checkpoint's pointer all the time, so that one stays small.
  if (!is_checkpoint && sealed.size() <= kPartBytes) {
    pointer.set_entry(std::move(sealed));
    return pointer;
  }
  pointer.set_term(term_);
  for (size_t start = 0; start < sealed.size(); start += kPartBytes) {
    etcd::TxnRequest request;
    AddPut(PartKey(pointer, is_checkpoint, pointer.parts()), sealed.substr(start, kPartBytes),
           request);
    BANDWAY_RETURN_IF_ERROR(AsLeader(std::move(request), sequence_));
    pointer.set_parts(pointer.parts() + 1);
  }
  return pointer;
}

absl::Status EtcdStore::Checkpoint(const Replica& replica) {
  BANDWAY_ASSIGN_OR_RETURN(stored::Pointer pointer,
                           Stage(ToCheckpoint(replica.ToContents()), sequence_, true));
  etcd::TxnRequest request;
  AddPut(Key("checkpoint"), pointer.SerializeAsString(), request);
  if (replica_) {
    // The log since the checkpoint before stays, so that a standby that is a little behind goes on.
    AddErase(LogKey(0), LogKey(checkpoint_.sequence() + 1), request);
    AddErase(PartsKey(0), PartsKey(checkpoint_.sequence() + 1), request);
  } else {
    AddPut(Key("sequence"), absl::StrCat(sequence_), request);
  }
  BANDWAY_RETURN_IF_ERROR(AsLeader(std::move(request), sequence_));
  checkpoint_ = std::move(pointer);
  log_bytes_ = 0;
  return absl::OkStatus();
}

absl::StatusOr<std::optional<StoreContents>> EtcdStore::Load() {
  if (!replica_) return std::nullopt;
  StoreContents contents = replica_->ToContents();
  contents.format = checkpoint_.format();
  return contents;
}

absl::Status EtcdStore::Create(const StoreContents& contents) {
  Replica replica(contents);
  BANDWAY_RETURN_IF_ERROR(Checkpoint(replica));
  replica_ = std::move(replica);
  marked_at_start_.reset();
  return MoveMark();
}

// Migrates by writing a checkpoint, which counts only once it is whole. An empty commit gives it a
// number of its own: under that of the checkpoint before, its parts would be trimmed with the old.
absl::Status EtcdStore::Resume() {
  if (checkpoint_.format() == kStoreFormatVersion) return absl::OkStatus();
  BANDWAY_RETURN_IF_ERROR(Append({replica_->head()}));
  return Checkpoint(*replica_);
}

absl::Status EtcdStore::Append(const Commit& commit) {
  const uint64_t sequence = sequence_ + 1;
  BANDWAY_ASSIGN_OR_RETURN(const stored::Pointer pointer, Stage(ToEntry(commit), sequence, false));
  etcd::TxnRequest request;
  AddPut(LogKey(sequence), pointer.SerializeAsString(), request);
  AddPut(Key("sequence"), absl::StrCat(sequence), request);
  BANDWAY_RETURN_IF_ERROR(AsLeader(std::move(request), sequence));
  sequence_ = sequence;
  log_bytes_ += pointer.size();
  return replica_->Apply(commit);
}

absl::Status EtcdStore::Write(const Commit& commit) {
  BANDWAY_RETURN_IF_ERROR(Append(commit));
  if (absl::Status marked = MoveMark(); !marked.ok()) {
    has_failed_ = true;
    return marked;
  }
  // A checkpoint for as much log again keeps the work for each commit constant.
  if (log_bytes_ < std::max(least_log_bytes_, checkpoint_.size())) return absl::OkStatus();
  return Checkpoint(*replica_);
}

absl::Status EtcdStore::Confirm() { return AsLeader({}, sequence_); }

}  // namespace bandway
