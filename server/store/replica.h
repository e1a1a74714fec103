#pragma once

#include <deque>
#include <map>
#include <memory>

#include "absl/status/statusor.h"
#include "server/store/store.h"

namespace bandway {

// A store's contents in memory, which commits are replayed on. SQLite replays its log on one at a
// start. With etcd, a standby keeps one current and the leader writes checkpoints from one.
class Replica {
 public:
  explicit Replica(StoreContents contents);

  const Head& head() const { return head_; }
  const std::shared_ptr<const Network>& network() const { return network_; }
  StoreContents ToContents() const&;
  StoreContents ToContents() &&;

  // DATA_LOSS if the records then differ from the counts in the commit's head.
  absl::Status Apply(const Commit& commit);

 private:
  template <typename Self>
  static StoreContents ContentsOf(Self& self);
  void Apply(const Change& change);

  Head head_;
  NetworkSpec origin_;
  std::shared_ptr<const Network> network_;
  std::map<WavebandPathId, WavebandPath> paths_;
  std::map<LightpathId, Lightpath> lightpaths_;
  LinkStates link_states_;
  Maintenance maintenance_;
  std::deque<EncodedReceipt> receipts_;
};

}  // namespace bandway
