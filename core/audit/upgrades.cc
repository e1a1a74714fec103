#include "core/audit/upgrades.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/audit/sorting.h"

namespace bandway::audit {
namespace {

struct Candidate {
  Resource resource;
  std::shared_ptr<const Network> network;
};

// Null if the network can take no more links.
std::shared_ptr<const Network> Upgraded(const Network& network, Resource resource) {
  NetworkSpec spec = network.spec();
  if (const NodeId* node = std::get_if<NodeId>(&resource)) {
    spec.nodes[node->value()].converters.reset();
  } else {
    LinkSpec twin = network.link(std::get<LinkId>(resource));
    twin.unavailable_wavelengths.clear();
    for (int i = 0; network.FindLink(twin.name).ok(); ++i) twin.name = absl::StrCat("twin ", i);
    spec.links.push_back(std::move(twin));
  }
  return Network::Create(std::move(spec)).value_or(nullptr);
}

std::vector<Candidate> ChooseCandidates(const Network& network, std::vector<Bottleneck> bottlenecks,
                                        size_t of_each_kind) {
  StableSort(bottlenecks, std::less(), [](const Bottleneck& it) {
    return std::pair(-it.blame, it.full_at.value_or(INFINITY));
  });
  std::vector<Candidate> candidates;
  std::array<size_t, std::variant_size_v<Resource>> seen = {};
  for (const Bottleneck& bottleneck : bottlenecks) {
    if (seen[bottleneck.resource.index()]++ >= of_each_kind) continue;
    if (auto upgraded = Upgraded(network, bottleneck.resource)) {
      candidates.push_back({bottleneck.resource, std::move(upgraded)});
    }
  }
  return candidates;
}

// Whoever must keep off a link must keep off its twin.
std::vector<Request> RequestsOn(const Candidate& candidate, std::vector<Request> requests) {
  const LinkId* link = std::get_if<LinkId>(&candidate.resource);
  if (link == nullptr) return requests;
  const Network& network = *candidate.network;
  for (Request& request : requests) {
    if (std::ranges::count(request.constraints->exclude_links, network.link(*link).name) == 0) {
      continue;
    }
    Constraints constraints = *request.constraints;
    constraints.exclude_links.push_back(network.spec().links.back().name);
    request.constraints = SharedConstraints(std::move(constraints));
  }
  return requests;
}

struct Trial {
  int64_t blocked = 0;
  int conversions = 0;  // At the node that was upgraded.
};

Trial PlayTrial(Replay replay, Resource resource, int64_t requests, const Crew& crew) {
  Trial trial;
  for (int64_t asked = 0; asked < requests && !crew.stopped(); ++asked) {
    trial.blocked += replay.AskNext(/*explain=*/false) ? 1 : 0;
    crew.advance();
  }
  if (const NodeId* node = std::get_if<NodeId>(&resource)) {
    trial.conversions = replay.state().conversions_at(*node);
  }
  return trial;
}

Upgrade Judge(const Network& network, Resource resource, std::span<const Trial> trials,
              const Growth& growth) {
  std::vector<simulation::Sample> gains;
  gains.reserve(trials.size());
  for (size_t run = 0; run < trials.size(); ++run) {
    gains.push_back({static_cast<double>(growth.blocked_by_run[run] - trials[run].blocked)});
  }
  Upgrade upgrade = {resource, *simulation::EstimateRatio(gains)};
  if (const NodeId* node = std::get_if<NodeId>(&resource)) {
    const int used = std::ranges::max(trials, {}, &Trial::conversions).conversions;
    upgrade.more_converters = std::max(0, used - *network.node(*node).converters);
  }
  return upgrade;
}

}  // namespace

std::vector<Upgrade> TryUpgrades(const Subject& subject, const Demand& demand,
                                 const GrowthOptions& options, const Growth& growth,
                                 size_t candidates, const Crew& crew) {
  if (growth.blocked_by_reason.empty()) return {};
  const std::vector<Candidate> chosen =
      ChooseCandidates(subject.network(), growth.bottlenecks, candidates);
  const size_t runs = options.runs;
  std::vector<Trial> trials(chosen.size() * runs);
  crew.begin(Stage::kUpgrades, trials.size() * growth.requests);
  crew.Share(trials.size(), [&](Crew::NextJob next) {
    while (const std::optional<size_t> job = next()) {
      const Candidate& candidate = chosen[*job / runs];
      const std::vector<Request> requests = RequestsOn(candidate, demand.requests);
      trials[*job] = PlayTrial(
          Replay(subject.CopyOnto(candidate.network), requests, options.seed, *job % runs, crew),
          candidate.resource, growth.requests, crew);
    }
  });
  std::vector<Upgrade> upgrades;
  upgrades.reserve(chosen.size());
  for (size_t i = 0; i < chosen.size(); ++i) {
    upgrades.push_back(Judge(subject.network(), chosen[i].resource,
                             std::span(trials).subspan(i * runs, runs), growth));
  }
  std::erase_if(upgrades, [](const Upgrade& upgrade) { return upgrade.more_converters == 0; });
  StableSort(upgrades, std::greater(), [](const Upgrade& upgrade) { return upgrade.gain.mean; });
  return upgrades;
}

}  // namespace bandway::audit
