// Where the state is kept between runs. This interface is the only seam between the daemon and its
// storage, and every storage fault is tested through it or below it.
#pragma once

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/state/records.h"
#include "server/store/commit.h"

namespace bandway {

// The format that is written. The records of an earlier one are valid in it as they are.
inline constexpr int kStoreFormatVersion = 2;

// All that a store holds.
struct StoreContents {
  Head head;
  // The network that the store was created from, which --network must go on matching.
  NetworkSpec origin;
  Snapshot snapshot;
  std::vector<EncodedReceipt> receipts;  // Oldest first.
  int format = kStoreFormatVersion;      // As it was found.
  // Nothing could show whether it has its latest commits: it is a lone state.db of format 1.
  bool may_lack_commits = false;
};

// A store belongs to one thread at a time.
class Store {
 public:
  virtual ~Store() = default;

  // What GetStatus calls this kind of store.
  virtual const char* kind() const = 0;

  // Reads everything and changes nothing. Gives nothing if the store is yet to be created. What is
  // read is intact, but not yet checked against the rules of the model.
  virtual absl::StatusOr<std::optional<StoreContents>> Load() = 0;

  // One of these follows Load(): the first if that found nothing, and the second if it did.
  // Afterwards, what the store holds is durable and in the present format, and it is ready for
  // Write().
  virtual absl::Status Create(const StoreContents& contents) = 0;
  virtual absl::Status Resume() = 0;

  // Makes `commit` durable, wholly or not at all. After an error, which of the two is unknown until
  // the next Load(), and Write() must not be called again.
  virtual absl::Status Write(const Commit& commit) = 0;

  // In place of Write() for answers that change nothing: fails as that would if another daemon may
  // have changed the state since, or the store is gone.
  virtual absl::Status Confirm() { return absl::OkStatus(); }
};

// Keeps nothing: the store of --in-memory.
class NoStore final : public Store {
 public:
  const char* kind() const override { return "memory"; }
  absl::StatusOr<std::optional<StoreContents>> Load() override { return std::nullopt; }
  absl::Status Create(const StoreContents&) override { return absl::OkStatus(); }
  absl::Status Resume() override { return absl::OkStatus(); }
  absl::Status Write(const Commit&) override { return absl::OkStatus(); }
};

}  // namespace bandway
