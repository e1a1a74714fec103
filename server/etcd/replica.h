#pragma once

#include <deque>
#include <map>
#include <string>

#include "absl/status/statusor.h"
#include "bandway/store/v1/log.pb.h"
#include "server/engine/outcome.h"
#include "server/store/records.h"

namespace bandway {

void Encode(const Commit& commit, stored::Entry& entry);

// A copy in memory of what is durable in etcd. A standby takes over from it, and the leader writes
// checkpoints from it, so that neither needs the solver.
class Replica {
 public:
  explicit Replica(const StoreContents& contents);
  static absl::StatusOr<Replica> FromCheckpoint(const stored::Entry& checkpoint);

  const Head& head() const { return head_; }
  StoreContents ToContents() const;
  stored::Entry ToCheckpoint() const;

  void Apply(const Commit& commit);
  // The same for another daemon's commit. Gives what watchers are to be told of it.
  absl::StatusOr<Journal> Apply(const stored::Entry& entry);

 private:
  Replica() = default;
  void Apply(const Change& change);

  Head head_;
  NetworkSpec origin_;
  std::shared_ptr<const Network> network_;
  std::map<WavebandPathId, WavebandPath> paths_;
  std::map<LightpathId, Lightpath> lightpaths_;
  LinkStates link_states_;
  std::deque<std::string> receipts_;
};

}  // namespace bandway
