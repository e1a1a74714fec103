#pragma once

#include "server/engine/engine.h"

namespace bandway {

// Logs each change of state, once it is durable, with who made it. Circuits in trouble are
// warnings, and blocks are logged at debug level.
class ChangeLog final : public Observer {
 public:
  void OnDurable(const Journal& journal, std::chrono::nanoseconds commit_time) override;
};

}  // namespace bandway
