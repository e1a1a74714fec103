#include "core/simulation/advice.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/network/overrides.h"

namespace bandway::simulation {
namespace {

// Of a node's mean peak, but never more than its highest. The last share is that highest peak,
// with which no request of these runs lacks a converter.
constexpr std::array kShares = {0.0, 0.1, 0.2, 0.3,  0.4, 0.5, 0.6, 0.7,
                                0.8, 0.9, 1.0, 1.25, 1.5, 2.0, 1e9};

// The cheapest of the results that meet the target. Of equals, the one that blocks least.
size_t CheapestWithin(const std::vector<Result>& results, double blocking_target) {
  const auto rank = [&](const Result& result) {
    return std::tuple(result.blocking.mean > blocking_target,
                      result.cost_per_lightpath.value_or(Estimate()).mean, result.blocking.mean);
  };
  return std::ranges::min_element(results, {}, rank) - results.begin();
}

std::vector<Variant> ConverterTrials(const Result& unlimited) {
  const Network& network = *unlimited.variant.network;
  std::vector<Variant> trials;
  for (const double share : kShares) {
    NetworkSpec spec = network.spec();
    for (const NodeId node : network.nodes()) {
      spec.nodes[node.value()].converters = static_cast<int>(
          std::min<double>(std::round(share * unlimited.mean_peak_converters[node]),
                           unlimited.highest_peak_converters[node]));
    }
    if (!trials.empty() && trials.back().network->spec() == spec) continue;
    trials.push_back({unlimited.variant.policy, Network::Create(std::move(spec)).value()});
  }
  return trials;
}

Result WithBandsOfOne(const Experiment& candidates, const std::vector<Result>& simulated,
                      const Settings& settings) {
  for (const Result& result : simulated) {
    if (result.variant.network->band_size() == 1) return result;
  }
  const Variant& first = candidates.variants.front();
  const Experiment roadm = {candidates.load, {{first.policy, AsRoadmNetwork(*first.network)}}};
  return Simulate({&roadm, 1}, settings).front().results.front();
}

}  // namespace

std::optional<double> Advice::CostAgainstRoadm(double port_cost_ratio) const {
  const auto cost = [&](const Result& result) {
    return result.oeo_ports.mean + port_cost_ratio * result.ooo_ports.mean;
  };
  return cost(roadm) > 0 ? std::optional(cost(advised()) / cost(roadm)) : std::nullopt;
}

std::shared_ptr<const Network> AsRoadmNetwork(const Network& network) {
  NetworkSpec spec = network.spec();
  NetworkOverrides{.band_size = 1, .converters = NetworkOverrides::kUnlimited}.ApplyTo(spec);
  return Network::Create(std::move(spec)).value();
}

Advice Advise(const Experiment& candidates, double blocking_margin, const Settings& settings) {
  const auto blocking = [](const Result& result) { return result.blocking.mean; };
  Advice advice = {.band_sizes = Simulate({&candidates, 1}, settings).front()};
  const std::vector<Result>& sizes = advice.band_sizes.results;
  advice.lowest_blocking = blocking(*std::ranges::min_element(sizes, {}, blocking));
  advice.blocking_target = advice.lowest_blocking + blocking_margin;
  advice.chosen_band_size = CheapestWithin(sizes, advice.blocking_target);

  advice.roadm = WithBandsOfOne(candidates, sizes, settings);

  const Experiment trials = {candidates.load, ConverterTrials(advice.unlimited())};
  advice.converter_trials = Simulate({&trials, 1}, settings).front().results;
  while (advice.chosen_trial + 1 < advice.converter_trials.size() &&
         blocking(advice.advised()) > advice.blocking_target) {
    ++advice.chosen_trial;
  }
  return advice;
}

int64_t AdviceRequestsPerRun(const Experiment& candidates) {
  return RequestsPerRun({&candidates, 1}) +
         (3 + std::ssize(kShares)) * candidates.load.traffic.requests;
}

std::optional<int64_t> TotalConverters(const Network& network) {
  int64_t total = 0;
  for (const NodeSpec& node : network.spec().nodes) {
    if (!node.converters) return std::nullopt;
    total += *node.converters;
  }
  return total;
}

}  // namespace bandway::simulation
