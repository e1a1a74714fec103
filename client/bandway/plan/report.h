// A plan's figures, for people and for programs. docs/planning.md lists the keys.
#pragma once

#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "core/planning/allowance.h"
#include "core/planning/planner.h"
#include "core/simulation/placer.h"

namespace bandway::planning {

enum class Sheet { kSites, kLinks, kRoutes, kUnplaced };

class Report {
 public:
  // `problem` and `plan` must outlive this. Its explanations and its baselines each get a
  // tenth of the seconds of `settings`, or at least one.
  Report(const Problem& problem, const Plan& plan, const Settings& settings);

  std::string ToText() const;
  std::string ToJson() const;
  std::string ToCsv(Sheet sheet) const;

 private:
  struct Unplaced {
    CircuitRequest request;
    int64_t count;
    std::string reason;
  };
  // What is lit and then the requests, placed in turn on another kind of network.
  struct Baseline {
    int64_t blocked = 0;
    Totals totals;
  };

  void ListUnplaced(const Allowance& allowance);
  // Nothing if the time runs out.
  std::optional<Baseline> RunBaseline(simulation::Placer& placer, const Allowance& allowance) const;

  int64_t requests() const { return std::ssize(problem_.requests); }
  int64_t blocked() const { return std::ssize(plan_.unplaced); }
  int64_t new_lightpaths() const;
  double ShareOfRequests(int64_t count) const;
  std::optional<double> MeanHops() const;
  std::optional<double> BlockingOf(const std::optional<Baseline>& baseline) const;
  std::optional<double> CostAgainst(const std::optional<Baseline>& baseline) const;
  // The most that the best plan could save, as a share of this one's cost.
  double Gap() const;

  nlohmann::ordered_json UnplacedRows() const;
  std::string Summary() const;

  const Problem& problem_;
  const Plan& plan_;
  const Network& network_;
  const uint64_t seed_;
  std::vector<Unplaced> unplaced_;  // Each kind of request once, in their order.
  std::optional<Baseline> minhop_;
  std::optional<Baseline> roadm_;
};

}  // namespace bandway::planning
