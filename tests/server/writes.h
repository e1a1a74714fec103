// Random requests of every method that writes, for the fuzzer and the storage simulation. Both go
// through the table of methods, so they fail on a write that has no drawer here.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "tests/server/rig.h"

namespace bandway::test {

std::vector<const Method*> WriteMethods();

// Most of what it draws fits the state, and some does not.
class WriteDrawer {
 public:
  static constexpr int kMostOperations = 4;  // In a batch.

  // `state` is a whole snapshot, and is read at each draw. `below(n)` is from 0 to n - 1.
  WriteDrawer(const v1::SnapshotResponse& state, std::function<int(size_t)> below)
      : state_(state), below_(std::move(below)) {}

  AnyMessage Draw(const Method& method, const std::function<std::string()>& next_request_id);
  v1::ComputeLightpathRequest DrawCompute();

 private:
  void DrawSignal(v1::NetworkUpdate& update);
  v1::ReleaseRequest DrawRelease();
  v1::BatchRequest DrawBatch(const std::function<std::string()>& next_request_id);
  v1::SetLinkStateRequest DrawLinkState();
  v1::RerouteRequest DrawReroute();
  v1::UpdateCircuitRequest DrawCircuitUpdate();
  v1::UpdateNetworkRequest DrawUpdate();
  v1::AdoptLightpathsRequest DrawAdoption();

  bool OneIn(int odds) { return below_(odds) == odds - 1; }
  // Now and then, or if there is none, one that does not exist.
  template <typename Item>
  Item AnyOf(const google::protobuf::RepeatedPtrField<Item>& items);

  const v1::SnapshotResponse& state_;
  const std::function<int(size_t)> below_;
};

}  // namespace bandway::test
