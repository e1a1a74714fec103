#pragma once

#include <optional>
#include <string>

#include "core/search/blocked.h"
#include "core/search/wrwa.h"
#include "core/state/transaction.h"

namespace bandway {

// What a controller asks for.
struct Request {
  NodeId source;
  NodeId destination;  // Not the source.
  int count = 1;
  std::string label;
};

// Turns requests into lightpaths. Not for two threads at once.
class Provisioner {
 public:
  // For any state of the network of `state`.
  explicit Provisioner(const State& state) : search_(state) {}

  // Places the lightpaths of `request` one after another. If one is blocked, it says why, and the
  // caller must roll back those before it.
  std::optional<Blocked> Provision(const Request& request, Transaction& transaction);

 private:
  Wrwa search_;
  Route route_;
};

}  // namespace bandway
