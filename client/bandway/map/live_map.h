// All that a live map's pages are told: the state, whether it is current, and the charts' samples.
//
// A page asks again and again for what is new after its cursor. So nothing is kept for any page,
// a slow one skips the states in between, and one that was away for long gets the whole anew.
#pragma once

#include <chrono>
#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "bandway/v1/service.pb.h"
#include "client/bandway/map/layout.h"
#include "client/bandway/map/mirror.h"

namespace bandway {

// Safe for any threads, of which one calls Replace() and Apply(). Replace() comes before all else.
class LiveMap {
 public:
  using Clock = std::chrono::steady_clock;

  static constexpr std::chrono::seconds kSampleInterval{1};
  static constexpr size_t kMostSamples = std::chrono::hours(1) / kSampleInterval;

  LiveMap();

  // Starts again from a legal `snapshot`. Nodes keep their places.
  void Replace(Snapshot snapshot, uint64_t revision);
  absl::Status Apply(const v1::WatchResponse& message);  // As Mirror's.
  uint64_t revision() const;

  // Two answers of one daemon, `interval` apart.
  void AddSample(const v1::GetStatusResponse& earlier, const v1::GetStatusResponse& later,
                 Clock::duration interval);

  void MarkCurrent(absl::string_view daemon);
  // Pages are told once it has been stale for `grace`.
  void MarkStale(absl::string_view why, Clock::duration grace = {});

  // The JSON of data.h for a page that was last given `cursor`, with the member `live` that
  // page/live.js reads. Any other text, or none, gets the whole.
  std::string NewsAfter(absl::string_view cursor) const;

 private:
  struct Sample {
    Clock::time_point end;
    Clock::duration interval;
    std::optional<uint64_t> placed;  // Absent if the daemon counts no requests.
    uint64_t blocked;
    int oeo_ports;
    int ooo_ports;
  };

  std::string LiveMember(uint64_t samples_known) const;  // Needs the lock.

  const uint64_t run_;  // Tells this process's cursors from another's.

  mutable std::mutex mutex_;
  uint64_t snapshots_ = 0;
  std::unique_ptr<Mirror> mirror_;
  IndexedVector<NodeId, Point> points_;
  std::string network_member_;
  std::deque<Sample> samples_;
  uint64_t samples_taken_ = 0;
  std::string daemon_;
  std::optional<Clock::time_point> stale_since_;
  Clock::duration grace_ = {};
  std::string why_stale_;
};

}  // namespace bandway
