#pragma once

#include <prometheus/collectable.h>
#include <prometheus/metric_family.h>

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "core/state/usage.h"
#include "server/engine/outcome.h"
#include "server/observe/circuit_census.h"

namespace bandway {

// The metrics that describe the state. They follow the durable changes, so a scrape never waits for
// the solver, never shows what a crash could take back, and shows all gauges as of one revision.
class NetworkGauges final : public prometheus::Collectable {
 public:
  explicit NetworkGauges(int named_circuits) : named_circuits_(named_circuits) {}

  // Null leaves no gauges, as at first.
  void Reset(const StoreContents* contents);
  void Apply(const Journal& journal);
  std::vector<prometheus::MetricFamily> Collect() const override;

 private:
  struct Reading {
    std::shared_ptr<const Network> network;
    Usage usage;
    Maintenance maintenance;
    uint64_t revision;
  };

  const int named_circuits_;
  mutable std::mutex mutex_;
  std::optional<Reading> reading_;
  CircuitCensus circuits_;
};

}  // namespace bandway
