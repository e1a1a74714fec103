// The Prometheus metrics of docs/monitoring.md, and the HTTP server that shows them.
// Every series exists from the start, and no label holds anything that a client chooses.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/base/file.h"
#include "server/access/gate.h"
#include "server/engine/engine.h"
#include "server/service/options.h"

namespace bandway {

class Metrics : public Observer, public CallObserver {
 public:
  // With the prefix of a store in etcd, it also has the metrics of ShowRole().
  static std::unique_ptr<Metrics> Create(const std::optional<std::string>& etcd_prefix);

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
  virtual void Serve(FileDescriptor socket, const Engine& engine, Gates gates) = 0;
  virtual void StopServing() = 0;
};

}  // namespace bandway
