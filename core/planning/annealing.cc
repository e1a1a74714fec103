#include "core/planning/annealing.h"

#include <algorithm>
#include <barrier>
#include <chrono>
#include <limits>
#include <system_error>
#include <thread>
#include <vector>

#include "core/planning/footprints.h"
#include "core/planning/mover.h"
#include "core/traffic/random.h"

namespace bandway::planning {
namespace {

// Longer batches keep more threads busy, but lose more moves to each other.
constexpr int64_t kRequestsPerMoveInBatch = 24;
constexpr int64_t kShortestBatch = 16;
constexpr int64_t kLongestBatch = 1024;

// The mean slack of a move at the start and at the end, in OEO ports.
constexpr double kFirstTemperature = 0.5;
constexpr double kLastTemperature = 0.03;
// So hot a start pays only with this many moves for each request. With fewer, it starts cooler.
constexpr double kMovesPerRequestToMelt = 30;

constexpr double kRounding = 1e-8;

class Annealing {
 public:
  Annealing(const Draft& draft, double lower_bound, const Settings& settings)
      : first_draft_(draft),
        settings_(settings),
        good_enough_(lower_bound * (1 + kRounding) + kRounding),
        requests_(std::ssize(draft.problem().requests)),
        batch_size_(std::clamp(requests_ / kRequestsPerMoveInBatch, kShortestBatch, kLongestBatch)),
        threads_(static_cast<int>(std::min<int64_t>(settings.threads, batch_size_ / 2))),
        random_(settings.seed, /*stream=*/~uint64_t{0}),
        barrier_(threads_, BetweenBatches{this}) {}

  Annealed Run() {
    std::vector<std::thread> others;
    for (int thread = 1; thread < threads_; ++thread) {
      try {
        others.emplace_back([this] { Work(/*keeps_best=*/false); });
      } catch (const std::system_error&) {
        barrier_.arrive_and_drop();  // The system allows no more. Fewer give the same result.
      }
    }
    Work(/*keeps_best=*/true);
    for (std::thread& thread : others) thread.join();
    return std::move(result_);
  }

 private:
  using Clock = std::chrono::steady_clock;

  struct BetweenBatches {
    void operator()() const noexcept { annealing->PrepareBatch(); }
    Annealing* annealing;
  };

  void Work(bool keeps_best) {
    Draft draft = first_draft_;
    Mover mover(draft);
    Footprints footprints;
    if (keeps_best) KeepIfBest(draft);
    do {
      barrier_.arrive_and_wait();
      footprints.Clear();
      for (const Revision& revision : accepted_) {
        if (footprints.Claim(revision, draft.state())) draft.Apply(revision);
      }
      if (keeps_best) KeepIfBest(draft);
      for (size_t i = next_++; i < moves_.size(); i = next_++) {
        trying_[i] = FindCutoff() ? std::nullopt : mover.Try(moves_[i]);
      }
    } while (!moves_.empty());
  }

  void KeepIfBest(const Draft& draft) {
    if (draft.objective() >= best_objective_) return;
    best_objective_ = draft.objective();
    result_.state = draft.state().Freeze();
    result_.lightpath_ids = draft.lightpath_ids();
  }

  // Runs on one thread while the others wait. It leaves no moves when the search is over.
  void PrepareBatch() {
    accepted_.clear();
    for (std::optional<Revision>& revision : trying_) {
      if (!revision) continue;
      const auto place =
          std::ranges::upper_bound(accepted_, revision->objective, {}, &Revision::objective);
      accepted_.insert(place, *std::move(revision));
    }
    moves_.clear();
    next_ = 0;
    if (const std::optional<Ending> ending = FindEnding()) {
      result_.ending = *ending;
      return;
    }

    const auto made = static_cast<double>(result_.moves);
    const double of_time = settings_.seconds ? Seconds() / *settings_.seconds : 0;
    const double spent = settings_.moves ? made / static_cast<double>(*settings_.moves) : of_time;
    if (settings_.on_progress) settings_.on_progress(std::max(spent, of_time));
    const double expected_moves = spent > 0 ? made / spent : 0;
    const double heat =
        std::min(1.0, expected_moves / (kMovesPerRequestToMelt * static_cast<double>(requests_)));
    const double temperature = kLastTemperature + kFirstTemperature * heat * (1 - spent);

    const int64_t count =
        std::min(batch_size_, settings_.moves.value_or(kMaxMoves) - result_.moves);
    for (int64_t i = 0; i < count; ++i) {
      IdSource ids = first_draft_.state().ids();
      ids.lightpaths += result_.moves * kIdsPerMove;
      ids.waveband_paths += result_.moves++ * kIdsPerMove;
      const uint64_t seed = random_.Below(std::numeric_limits<uint64_t>::max());
      moves_.push_back({seed, temperature * random_.Exponential(), ids});
    }
    trying_.resize(moves_.size());
  }

  double Seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

  // The endings that do not wait for the batch.
  std::optional<Ending> FindCutoff() const {
    if (settings_.interrupted != nullptr && *settings_.interrupted) return Ending::kInterrupted;
    if (settings_.seconds && Seconds() >= *settings_.seconds) return Ending::kSeconds;
    return std::nullopt;
  }

  std::optional<Ending> FindEnding() const {
    if (best_objective_ <= good_enough_) return Ending::kOptimal;
    if (const std::optional<Ending> cutoff = FindCutoff()) return cutoff;
    if (result_.moves >= settings_.moves.value_or(kMaxMoves)) return Ending::kMoves;
    return std::nullopt;
  }

  const Draft& first_draft_;
  const Settings& settings_;
  const double good_enough_;
  const int64_t requests_;
  const int64_t batch_size_;
  const int threads_;
  const Clock::time_point start_ = Clock::now();
  Random random_;
  std::barrier<BetweenBatches> barrier_;

  std::vector<Move> moves_;
  std::atomic<size_t> next_ = 0;                 // The first of moves_ that no thread has taken.
  std::vector<std::optional<Revision>> trying_;  // What comes of each of moves_.
  std::vector<Revision> accepted_;               // Of the batch before, best first.
  double best_objective_ = std::numeric_limits<double>::infinity();
  Annealed result_;
};

}  // namespace

Annealed Anneal(const Draft& draft, double lower_bound, const Settings& settings) {
  return Annealing(draft, lower_bound, settings).Run();
}

}  // namespace bandway::planning
