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
  kShortest,
  kMinHop,  // The baseline. It knows nothing of bands or of limits on converters.
};

const char* PolicyName(Policy policy);
absl::StatusOr<Policy> ParsePolicy(absl::string_view name);
// FAILED_PRECONDITION, naming a link, if `policy` needs a length that is unknown.
absl::Status CheckPolicy(const Network& network, Policy policy);

// A count for each node.
using NodeCounts = IndexedVector<NodeId, int>;

// One network, on which one policy places and releases circuits.
class Placer {
 public:
  using Handle = uint64_t;

  // `policy` has passed CheckPolicy, and `start` CheckRules. What is lit there is never released.
  static std::unique_ptr<Placer> Create(Policy policy, Snapshot start);
  virtual ~Placer() = default;

  // Places all the lightpaths of a circuit, or none. If it is blocked and `why` is not null, the
  // reason goes there, which may take a few more searches.
  virtual std::optional<Handle> Place(NodePair pair, const CircuitTerms& terms = {},
                                      BlockReason* why = nullptr) = 0;
  virtual void Release(Handle handle) = 0;
  // Plans up to `most` hitless moves, makes them, and returns how many. `minhop` makes none.
  virtual int Tidy(int /*most*/, double /*port_cost_ratio*/) { return 0; }
  // Goes back to its start, and keeps its memory and what it has worked out about the bare network.
  virtual void Clear() = 0;

  virtual const Totals& totals() const = 0;
  // The most converters that each node has had in use at once.
  virtual const NodeCounts& peak_converters() const = 0;
  // Nothing under `minhop`, whose lightpaths ride no waveband paths.
  virtual std::optional<Snapshot> ToSnapshot() const = 0;
};

}  // namespace bandway::simulation
