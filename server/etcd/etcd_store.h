// The store in etcd: a checkpoint, and a log of the commits since. docs/storage.md has the keys.
//
// Safety rests on one thing. Every transaction of the leader compares the create_revision of the
// leader's key (its term) and the number of the last commit. Leases and clocks only decide how soon
// another daemon may try.
//
// That fails if etcd itself goes back, as when it is restored from an old snapshot. A daemon knows
// that by its replica or, after a restart, by its mark. It then leaves a key that stops all others.
#pragma once

#include <atomic>
#include <optional>
#include <string>

#include "server/engine/feed.h"
#include "server/etcd/client.h"
#include "server/store/entries.h"
#include "server/store/high_water_mark.h"

namespace bandway {

// While this daemon stands by, CatchUp() keeps a replica current. Once Campaign() has won and
// CatchUp() has run again, this is a Store like any other, until a call of that fails.
//
// UNAVAILABLE passes, and any other error is final.
class EtcdStore final : public Store {
 public:
  EtcdStore(EtcdClient& client, const EtcdOptions& options)
      : client_(client), prefix_(options.prefix), least_log_bytes_(options.checkpoint_bytes) {}

  // Keeps a mark in `directory`, and holds the store to the one that is there. A store that is
  // empty passes only if it is `to_be_restored`. Call it before anything else.
  absl::Status KeepMark(const std::string& directory, bool to_be_restored);

  // Reads what others have committed, and passes it on to `feed`. Gives the leader's address, if
  // there is one.
  absl::StatusOr<std::optional<std::string>> CatchUp(Feed& feed);
  // Whether this daemon now leads, for as long as `lease` lasts at most.
  absl::StatusOr<bool> Campaign(int64_t lease, const std::string& address);
  // Whether a call has failed since Campaign(). From any thread.
  bool has_failed() const { return has_failed_; }

  const char* kind() const override { return "etcd"; }
  absl::StatusOr<std::optional<StoreContents>> Load() override;
  absl::Status Create(const StoreContents& contents) override;
  absl::Status Resume() override;
  absl::Status Write(const Commit& commit) override;
  absl::Status Confirm() override;

 private:
  std::string Key(absl::string_view name) const;
  std::string LogKey(uint64_t sequence) const;
  std::string PartsKey(uint64_t sequence) const;
  std::string PartKey(const stored::Pointer& pointer, bool of_checkpoint, uint32_t part) const;

  // Applies what one read brought. Returns whether the replica is now current.
  absl::StatusOr<bool> Follow(const etcd::TxnResponse& read, Feed& feed);
  absl::StatusOr<stored::Entry> Fetch(const stored::Pointer& pointer, bool of_checkpoint,
                                      int64_t etcd_revision);

  // Holds a replica that is current to the mark that was found at the start.
  absl::Status CheckMark();
  absl::Status MoveMark();
  // Gives the error of a store that has gone back from `reached` to `present`, once it has made
  // every daemon refuse it.
  absl::Status Condemn(const std::string& reached, const std::string& present);
  absl::Status GoneBack(absl::string_view how) const;

  // Runs the operations of `request` if this daemon still leads. They may move the number of the
  // last commit on to `sequence`.
  absl::Status AsLeader(etcd::TxnRequest request, uint64_t sequence);
  // Writes the parts of `entry`, if it needs any. They count only once the pointer is written.
  absl::StatusOr<stored::Pointer> Stage(const stored::Entry& entry, uint64_t sequence,
                                        bool is_checkpoint);
  absl::Status Append(const Commit& commit);
  absl::Status Checkpoint(const Replica& replica);

  EtcdClient& client_;
  const std::string prefix_;
  const uint64_t least_log_bytes_;

  std::optional<HighWaterMark> mark_;
  std::optional<Head> marked_at_start_;
  bool to_be_restored_ = false;

  std::optional<Replica> replica_;  // Absent while etcd holds no state.
  uint64_t sequence_ = 0;           // Of the last commit in the replica.
  stored::Pointer checkpoint_;
  uint64_t log_bytes_ = 0;  // Since the checkpoint.
  int commits_per_read_ = 1;
  int64_t term_ = 0;
  std::atomic<bool> has_failed_ = false;
};

}  // namespace bandway
