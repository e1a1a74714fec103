// A plan's figures, for people and for programs. docs/planning.md lists the keys.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/planning/planner.h"
#include "core/search/blocked.h"
#include "core/state/usage.h"

namespace bandway::planning {

class Report {
 public:
  // `problem` and `plan` must outlive this.
  Report(const Problem& problem, const Plan& plan, uint64_t seed);

  std::string ToText() const;
  std::string ToJson() const;

 private:
  struct Unplaced {
    NodePair pair;
    int64_t count;
    BlockReason reason;
  };

  void ListUnplaced();
  void RunBaseline();

  int64_t requests() const { return std::ssize(problem_.requests); }
  int64_t blocked() const { return std::ssize(plan_.unplaced); }
  double ShareOfRequests(int64_t count) const;
  std::optional<double> MeanHops() const;
  std::optional<double> NormalizedCost() const;
  // The most that the best plan could save, as a share of this one's cost.
  double Gap() const;

  std::string Summary() const;
  std::string NodeTable() const;
  std::string UnplacedTable() const;

  const Problem& problem_;
  const Plan& plan_;
  const Network& network_;
  const uint64_t seed_;
  const Usage usage_;
  std::vector<Unplaced> unplaced_;  // Each pair once, in the order of the requests.
  int64_t minhop_blocked_ = 0;
  int64_t minhop_oeo_ports_ = 0;
};

}  // namespace bandway::planning
