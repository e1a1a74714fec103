// Keeps a LiveMap up to date with whichever daemon leads, and tells it when it is not.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <thread>

#include "client/bandway/daemons.h"
#include "client/bandway/map/live_map.h"

namespace bandway {

// It works on threads of its own, and never gives up until it is destroyed.
class Follower {
 public:
  // Returns once `map` has its first snapshot, which may take `patience_seconds`. `map` must
  // outlive the follower.
  static absl::StatusOr<std::unique_ptr<Follower>> Start(ConnectionOptions options,
                                                         double patience_seconds, LiveMap& map);

  Follower(Daemons daemons, LiveMap& map) : daemons_(std::move(daemons)), map_(map) {}

 private:
  void Run(const std::stop_token& stop);
  // Follows one daemon for as long as it serves. OK means that a new snapshot is due.
  absl::Status Follow(const Connection& daemon, const std::stop_token& stop);
  absl::Status Show(const absl::StatusOr<v1::SnapshotResponse>& message);
  absl::Status Watch(const Connection& daemon, const std::stop_token& stop);
  // Runs beside Watch(), which is silent when nothing changes. It samples the daemon for the
  // charts, and judges whether the map keeps up. `latest` is the daemon's last answer.
  absl::Status Poll(const Connection& daemon, v1::GetStatusResponse latest,
                    const std::stop_token& stop);
  void NoteFault(const Connection& daemon, const absl::Status& fault);

  Daemons daemons_;
  LiveMap& map_;
  std::optional<Epoch> epoch_;                 // Of the map. Absent while it needs a snapshot.
  std::map<std::string, std::string> faults_;  // By target, since the map was last current.
  std::jthread thread_;
};

}  // namespace bandway
