#pragma once

#include <prometheus/collectable.h>
#include <prometheus/metric_family.h>

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"
#include "server/engine/engine.h"
#include "server/engine/feed.h"

namespace bandway {

// Shows when tidying would pay, by making a small plan in the background and telling what it would
// save. There are no gauges before the first plan, for a very large state, or while the engine
// does not serve.
class TidyGauges final : public prometheus::Collectable {
 public:
  // It rests for `interval` before each plan, and makes none for a revision that has had one.
  // `engine` and `feed` must outlive it.
  TidyGauges(Engine& engine, const Feed& feed, std::chrono::seconds interval);
  ~TidyGauges() override;

  std::vector<prometheus::MetricFamily> Collect() const override;

 private:
  struct Estimate {
    Revision revision;
    size_t moves = 0;
    double saving = 0;  // As a share of the cost of ports.
  };

  void Run(std::chrono::seconds interval);
  absl::StatusOr<Estimate> MakeEstimate();

  Engine& engine_;
  const Feed& feed_;
  mutable std::mutex mutex_;
  std::condition_variable stop_;
  bool is_stopping_ = false;
  std::optional<Estimate> estimate_;
  std::thread thread_;
};

}  // namespace bandway
