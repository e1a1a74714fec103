// The Prometheus metrics of docs/monitoring.md, and the HTTP server that shows them.
// Only the series of troubled circuits hold text that a client chooses, and their number is
// bounded.
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>

#include "core/base/file.h"
#include "server/access/gate.h"
#include "server/engine/engine.h"
#include "server/engine/feed.h"
#include "server/service/options.h"

namespace bandway {

struct MetricsOptions {
  // With the prefix of a store in etcd, there are also the metrics of ShowRole().
  std::optional<std::string> etcd_prefix;
  int named_circuits = 0;                   // As CircuitCensus::Gauges() takes it.
  std::chrono::seconds tidy_interval = {};  // As TidyGauges takes it. Zero leaves those out.
};

class Metrics : public Observer, public CallObserver {
 public:
  static std::unique_ptr<Metrics> Create(MetricsOptions options);

  // Starts the gauges of the state from what the daemon has recovered. Null hides them.
  virtual void ShowState(const StoreContents* contents) = 0;
  virtual void ShowRole(bool leads, bool etcd_is_reachable) = 0;
  virtual void CountDroppedConnection() = 0;

  // Either is null without TLS.
  struct Gates {
    const Gate* port;
    const Gate* etcd;
  };

  // Serves /metrics on a listening socket until StopServing(). The others must live as long.
  virtual void Serve(FileDescriptor socket, Engine& engine, const Feed& feed, Gates gates) = 0;
  virtual void StopServing() = 0;
};

}  // namespace bandway
