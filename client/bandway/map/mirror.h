// A copy of a daemon's state that Watch keeps up to date, and that knows what changed lately.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "bandway/v1/watch.pb.h"
#include "core/state/circuit.h"
#include "core/state/records.h"

namespace bandway {

// Some records, lit or gone. Each list is oldest first, without repeats.
struct RecordIds {
  std::vector<WavebandPathId> paths;
  std::vector<LightpathId> lightpaths;
  std::vector<LightpathId> circuits;  // By CircuitNumberOf().
};

class Mirror {
 public:
  // `snapshot` is legal. The latest `history` changes to single records are remembered.
  Mirror(Snapshot snapshot, uint64_t revision, size_t history = 100'000);
  Mirror(const Mirror&) = delete;  // Its circuits point to its lightpaths.
  Mirror& operator=(const Mirror&) = delete;

  // Moves on by one whole revision. After an error nothing has changed, and only a new snapshot
  // helps: the message changes the network, is not the next, or does not fit the state.
  absl::Status Apply(const v1::WatchResponse& message);

  RecordIds All() const;
  // Those that changed after `revision`, unless that is too long ago or yet to come.
  std::optional<RecordIds> ChangedAfter(uint64_t revision) const;

  uint64_t revision() const { return revision_; }
  const Network& network() const { return *network_; }
  const LinkStates& link_states() const { return link_states_; }
  const Maintenance& maintenance() const { return maintenance_; }
  const std::map<WavebandPathId, WavebandPath>& paths() const { return paths_; }
  const std::map<LightpathId, Lightpath>& lightpaths() const { return lightpaths_; }
  const std::map<LightpathId, Members>& circuits() const { return circuits_; }

 private:
  // Of a waveband path, or else of a lightpath and its circuit.
  struct Touch {
    uint64_t revision;
    WavebandPathId path;
    LightpathId lightpath;
    LightpathId circuit;
  };

  void Light(Lightpath lightpath);
  void Release(LightpathId id);
  void Remember(const Touch& touch);

  std::shared_ptr<const Network> network_;
  uint64_t revision_;
  LinkStates link_states_;
  Maintenance maintenance_;
  std::map<WavebandPathId, WavebandPath> paths_;
  std::map<LightpathId, Lightpath> lightpaths_;
  std::map<LightpathId, Members> circuits_;

  const size_t history_;
  std::deque<Touch> touches_;
  uint64_t remembered_after_;  // touches_ has all of every later revision.
};

}  // namespace bandway
