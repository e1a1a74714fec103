#pragma once

#include <prometheus/counter.h>
#include <prometheus/registry.h>

#include <array>

#include "bandway/v1/service.pb.h"
#include "server/engine/outcome.h"

namespace bandway {

// The counters of what writes have done.
class ChangeCounters {
 public:
  // `registry` must outlive it.
  explicit ChangeCounters(prometheus::Registry& registry);

  // `outcome` is durable, and neither a dry run nor a repeat.
  void Count(const Outcome& outcome);

 private:
  using Counter = prometheus::Counter;

  Counter* placed_ = nullptr;
  Counter* blocked_ = nullptr;
  std::array<Counter*, v1::BlockReason_ARRAYSIZE> by_reason_ = {};
  Counter* released_ = nullptr;
  Counter* restored_ = nullptr;
  Counter* rerouted_ = nullptr;
  Counter* moved_by_update_ = nullptr;
  Counter* unrestored_ = nullptr;
  Counter* adopted_ = nullptr;
  Counter* circuit_updates_ = nullptr;
  Counter* network_updates_ = nullptr;
};

}  // namespace bandway
