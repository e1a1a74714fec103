#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "core/readers/load_network.h"
#include "core/simulation/experiment.h"
#include "tests/support/networks.h"

namespace bandway::simulation {

using test::Build;
using test::SpecOf;

inline std::shared_ptr<const Network> Europe(const NetworkOverrides& overrides = {}) {
  return LoadNetwork("europe85", overrides).value().network;
}

inline Outcome SimulateOne(const Load& load, std::shared_ptr<const Network> network,
                           const Settings& settings = {}) {
  const Experiment experiment = {load, {{Policy::kWrwa, std::move(network)}}};
  return Simulate({&experiment, 1}, settings).front();
}

// Requests such as {"AD", "BD"}, among nodes that are numbered in the order of the alphabet.
inline Load InOrder(const std::vector<std::string>& requests, CircuitKind kind = {}) {
  Traffic traffic = {.pattern = Pattern::kDemands, .requests = std::ssize(requests)};
  for (const std::string& ends : requests) {
    traffic.demands.push_back(
        {{NodeId(ends[0] - 'A'), NodeId(ends[1] - 'A')}, Shared<CircuitTerms>({kind})});
  }
  return {traffic};
}

}  // namespace bandway::simulation
