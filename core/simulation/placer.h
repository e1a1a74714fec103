#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/search/blocked.h"
#include "core/state/records.h"
#include "core/traffic/traffic.h"

namespace bandway::simulation {

enum class Policy {
  kWrwa,
  kBalanced,
  kMinHop,  // The baseline. It knows nothing of bands or of limits on converters.
};

const char* PolicyName(Policy policy);
absl::StatusOr<Policy> ParsePolicy(absl::string_view name);

// A count for each node.
using NodeCounts = IndexedVector<NodeId, int>;

// One network, empty at first, on which one policy places and releases lightpaths.
class Placer {
 public:
  using Handle = uint64_t;

  static std::unique_ptr<Placer> Create(Policy policy, std::shared_ptr<const Network> network);
  virtual ~Placer() = default;

  // Nothing if the request is blocked.
  virtual std::optional<Handle> Place(NodePair pair) = 0;
  // Why the latest Place(), which was for `pair`, gave nothing. May take a few more searches.
  virtual BlockReason WhyBlocked(NodePair pair) = 0;
  virtual void Release(Handle handle) = 0;
  // Becomes as new, and keeps its memory and what it has worked out about the bare network.
  virtual void Clear() = 0;

  virtual const Totals& totals() const = 0;
  // The most converters that each node has had in use at once.
  virtual const NodeCounts& peak_converters() const = 0;
  // Nothing under `minhop`, whose lightpaths ride no waveband paths.
  virtual std::optional<Snapshot> ToSnapshot() const = 0;
};

}  // namespace bandway::simulation
