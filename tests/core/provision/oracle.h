// What a request could have, by lighting every route that repeats no node, and every two of them.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "core/check/terms.h"
#include "core/provision/provisioner.h"
#include "tests/support/every_route.h"

namespace bandway::test {

class Oracle {
 public:
  // All three must outlive this, unchanged.
  Oracle(const State& state, const Request& request, const CostModel& model, bool ignore_converters)
      : snapshot_(state.ToSnapshot()),
        request_(request),
        query_{.source = request.source,
               .destination = request.destination,
               .limits = {.conversions = request.constraints->max_conversions},
               .ignore_converters = ignore_converters,
               .directions = request.symmetric       ? Directions::kSymmetric
                             : request.bidirectional ? Directions::kBoth
                                                     : Directions::kOneWay,
               .mode = request.mode},
        judge_(state, query_, model) {
    Arcs arcs;
    Extend(arcs, request.source);
  }

  // Of one leg.
  const std::optional<Cost>& lowest() const { return lowest_; }

  bool IsPossible() {
    if (request_.protection == Protection::kNone) return lowest_.has_value();
    for (size_t one = 0; one < usable_.size(); ++one) {
      for (size_t other = 0; other < one; ++other) {
        const std::vector pair = {usable_[one], usable_[other]};
        if (KeepsTerms(pair) && judge_.Light(pair)) return true;
      }
    }
    return false;
  }

 private:
  void Extend(Arcs& arcs, NodeId node) {
    const Network& network = *snapshot_.network;
    if (node == request_.destination) {
      const std::optional<Cost> cost = KeepsTerms({arcs}) ? judge_.Light({&arcs, 1}) : std::nullopt;
      if (!cost) return;
      lowest_ = std::min(lowest_.value_or(*cost), *cost);
      return usable_.push_back(arcs);
    }
    for (const Hop& hop : network.hops_from(node)) {
      const auto leaves_head = [&](ArcId arc) { return network.tail(arc) == hop.head; };
      if (std::ranges::any_of(arcs, leaves_head)) continue;
      arcs.push_back(hop.arc);
      Extend(arcs, hop.head);
      arcs.pop_back();
    }
  }

  bool KeepsTerms(const std::vector<Arcs>& routes) const {
    Snapshot trial = snapshot_;
    for (size_t i = 0; i < routes.size(); ++i) {
      trial.lightpaths.push_back({.id = {9, i + 1},
                                  .route = {routes[i], {Segment()}},
                                  .constraints = request_.constraints,
                                  .membership = {{9, 1}, request_.protection, i == 1}});
    }
    return CheckTerms(trial, Listed::kAtLeast).ok();
  }

  const Snapshot snapshot_;
  const Request& request_;
  const Query query_;
  EveryRoute judge_;
  std::vector<Arcs> usable_;
  std::optional<Cost> lowest_;
};

}  // namespace bandway::test
