#include "server/observe/change_counters.h"

#include <algorithm>

#include "server/observe/words.h"

namespace bandway {

ChangeCounters::ChangeCounters(prometheus::Registry& registry) {
  const auto family = [&](const char* name, const char* help) -> auto& {
    return prometheus::BuildCounter().Name(name).Help(help).Register(registry);
  };
  auto& requests = family("bandway_requests_total",
                          "Requests for lightpaths, without dry runs, repeats and errors.");
  placed_ = &requests.Add({{"outcome", "placed"}});
  blocked_ = &requests.Add({{"outcome", "blocked"}});
  auto& reasons = family("bandway_blocked_total", "Blocked requests, by reason.");
  for (int reason = 1; reason <= v1::BlockReason_MAX; ++reason) {
    if (!v1::BlockReason_IsValid(reason)) continue;
    by_reason_[reason] = &reasons.Add({{"reason", WordFor(static_cast<v1::BlockReason>(reason))}});
  }
  released_ = &family("bandway_released_total", "Lightpaths released.").Add({});
  auto& moved = family("bandway_moved_total", "Lightpaths moved to another route, by cause.");
  restored_ = &moved.Add({{"cause", "restore"}});
  rerouted_ = &moved.Add({{"cause", "reroute"}});
  moved_by_update_ = &moved.Add({{"cause", "update"}});
  unrestored_ = &family("bandway_unrestored_total",
                        "Lightpaths that a restore could not move off their links.")
                     .Add({});
  adopted_ = &family("bandway_adopted_total", "Lightpaths adopted.").Add({});
  circuit_updates_ =
      &family("bandway_circuit_updates_total", "Changes to the terms of circuits.").Add({});
  network_updates_ = &family("bandway_network_updates_total", "Changes to the network.").Add({});
}

void ChangeCounters::Count(const Outcome& outcome) {
  const auto those_that = [&](bool (*happened)(const Edit<Lightpath>&)) {
    return static_cast<double>(std::ranges::count_if(outcome.change.lightpaths, happened));
  };
  const double changes = outcome.change.empty() ? 0 : 1;
  switch (outcome.cause) {
    case v1::CAUSE_COMPUTE_LIGHTPATH:
      if (outcome.blocked) by_reason_[outcome.blocked->reason()]->Increment();
      return (outcome.blocked ? blocked_ : placed_)->Increment();
    case v1::CAUSE_RELEASE:
      return released_->Increment(those_that(WasReleased));
    case v1::CAUSE_SET_LINK_STATE:
      unrestored_->Increment(outcome.unrestored);
      return restored_->Increment(those_that(WasMoved));
    case v1::CAUSE_REROUTE:
      return rerouted_->Increment(those_that(WasMoved));
    case v1::CAUSE_ADOPT_LIGHTPATHS:
      return adopted_->Increment(those_that(WasPlaced));
    case v1::CAUSE_UPDATE_CIRCUIT:
      released_->Increment(those_that(WasReleased));
      moved_by_update_->Increment(those_that(WasMoved));
      return circuit_updates_->Increment(changes);
    case v1::CAUSE_UPDATE_NETWORK:
      return network_updates_->Increment(changes);
    default:
      return;
  }
}

}  // namespace bandway
