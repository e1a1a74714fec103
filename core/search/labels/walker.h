// One pass of the label search: the cheapest walk that keeps to the query's resources.
//
// It is A* from the destination back to the source. A label carries all the wavelengths that could
// have come its way as one bit mask. A wavelength is struck from it where another label brought
// that to the same node for no more cost and no more of any resource.
//
// Labels do not remember where they have been. So the answer may use something twice that can be
// used only once, unless the task has that watched. No legal way is cheaper than the answer.
#pragma once

#include <atomic>
#include <memory>
#include <span>

#include "core/search/bounds/distances.h"
#include "core/search/cost_model.h"
#include "core/search/labels/faults.h"

namespace bandway {

struct Task {
  const State& state;
  const Query& query;  // It must have a budget.
  const CostModel& model;
  Cost ceiling = kNoCeiling;  // Only a cheaper walk is of use.
  std::span<const Scarce> watched;
  const std::atomic<bool>* stop = nullptr;  // Once it is true, the budget counts as spent.
};

class Walker {
 public:
  // For any state of the network of `state`. It keeps its memory from call to call.
  static std::unique_ptr<Walker> Create(const State& state, Atlas& atlas);
  virtual ~Walker() = default;

  // When the budget ends, the answer is the best found by then. For Directions::kBoth, Survey()
  // must have come first.
  virtual SearchResult Find(const Task& task, Way& way) = 0;

  // Learns what each direction can do alone, below its own ceiling. Returns false if it gave up.
  virtual bool Survey(const Task& forward, const Task& reverse) = 0;
};

}  // namespace bandway
