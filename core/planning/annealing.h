// Simulated annealing of one draft on many threads, with the same result on any number of them.
//
// It goes in batches. Each thread has a copy of the draft, and tries its share of the batch's moves
// on that, each as if it were the only one. Then every thread makes those that were accepted, best
// first, leaving out any that an earlier one is in the way of. Few moves are accepted, so few are
// lost, and the threads add up to one long search and not many short ones.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>

#include "core/planning/draft.h"

namespace bandway::planning {

struct Settings {
  // At least one must be set. The cooling follows `moves` if that is, so that it is repeatable.
  std::optional<int64_t> moves;
  std::optional<double> seconds;
  uint64_t seed = 1;
  int threads = 1;
  const std::atomic<bool>* interrupted = nullptr;
  // Told now and then how much of the budget is spent, from 0 to 1.
  std::function<void(double)> on_progress;
};

inline constexpr int64_t kMaxMoves = 1'000'000'000'000;

enum class Ending : uint8_t { kMoves, kSeconds, kInterrupted, kOptimal };

struct Annealed {
  // The best draft that was seen.
  FrozenState state;
  IndexedVector<RequestId, LightpathId> lightpath_ids;

  int64_t moves = 0;
  Ending ending = Ending::kMoves;
};

// Stops early if the objective reaches `lower_bound`.
Annealed Anneal(const Draft& draft, double lower_bound, const Settings& settings);

}  // namespace bandway::planning
