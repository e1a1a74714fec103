// The daemons of one network, of which one leads and any others stand by.
#pragma once

#include <vector>

#include "client/bandway/connection.h"

namespace bandway {

inline constexpr double kDefaultPatienceSeconds = 10;

class Daemons {
 public:
  // Fails if none of the targets can be reached. None need be serving yet.
  static absl::StatusOr<Daemons> Open(const ConnectionOptions& options);

  bool several() const { return connections_.size() > 1; }
  // The one that leads, as far as is known.
  const Connection& current() const { return connections_[current_]; }
  // Turns to the next, if `failed` is still the current one.
  void PassOver(const Connection& failed);

  // These are repeated for `patience_seconds` while the leader is busy, away or yet to be found.
  absl::StatusOr<v1::GetStatusResponse> GetStatus(double patience_seconds);
  absl::StatusOr<v1::SnapshotResponse> Snapshot(const v1::SnapshotRequest& request,
                                                double patience_seconds);

 private:
  template <typename Read>
  auto Patiently(double seconds, Read read);

  std::vector<Connection> connections_;
  size_t current_ = 0;
};

}  // namespace bandway
