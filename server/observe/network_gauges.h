#pragma once

#include <prometheus/collectable.h>
#include <prometheus/metric_family.h>

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "core/state/usage.h"
#include "server/engine/outcome.h"

namespace bandway {

// The metrics that describe the state. They follow the durable changes, so a scrape never waits for
// the solver, never shows what a crash could take back, and shows all gauges as of one revision.
class NetworkGauges final : public prometheus::Collectable {
 public:
  // Null leaves no gauges, as at first.
  void Reset(const StoreContents* contents);
  void Apply(const Journal& journal);
  std::vector<prometheus::MetricFamily> Collect() const override;

 private:
  struct Reading {
    std::shared_ptr<const Network> network;
    Usage usage;
    uint64_t revision;
  };

  mutable std::mutex mutex_;
  std::optional<Reading> reading_;
};

// A family with one sample and no labels.
prometheus::MetricFamily SingleGauge(const char* name, const char* help, double value);

}  // namespace bandway
