// The engine's third thread. It looks at the queue and the other two threads once a tick.
#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "server/engine/engine.h"

namespace bandway {
namespace {

// A job also runs for this long before it gives way, so that short ones are never undone.
constexpr std::chrono::milliseconds kTick(50);
// How long a solver may take to heed Stop() before it counts as stuck, at most.
constexpr std::chrono::milliseconds kTimeToStop(5'000);

// A restoration is one operation however much it moves, and to refuse it is to refuse a cut.
constexpr int kRestorationAllowance = 10;

// How long a thread has had work and not taken a step. It counts ticks instead of reading a clock,
// so a pause of the whole process is not held against the thread.
class Standstill {
 public:
  void Tick(bool has_work, uint64_t steps, int allowance = 1) {
    const bool moved = std::exchange(steps_, steps) != steps;
    time_ = has_work && !moved ? time_ + kTick / allowance : std::chrono::milliseconds();
  }
  bool Exceeds(std::chrono::milliseconds limit) const { return time_ > limit; }

 private:
  uint64_t steps_ = 0;
  std::chrono::milliseconds time_ = {};
};

std::string Describe(std::chrono::milliseconds stall_timeout) {
  return absl::StrCat(absl::FormatDuration(absl::FromChrono(stall_timeout)), " (--stall-timeout)");
}

}  // namespace

void Engine::WatchRunningJob(Clock::time_point now, bool is_overdue) {
  if (const absl::Status verdict = Verdict(*running_, now); !verdict.ok()) {
    Stop(verdict);
  } else if (is_overdue) {
    Stop(absl::OutOfRangeError(absl::StrCat("one operation took the solver too long for ",
                                            Describe(options_.stall_timeout),
                                            "; nothing was changed, so ask for less in one call")));
  } else if (queue_.HasAbove(running_->urgency) && now - running_since_ >= kTick &&
             running_->times_undone < kMostUndos) {
    Stop(absl::OkStatus());
  }
}

void Engine::WatchLoop() {
  const std::chrono::milliseconds limit = options_.stall_timeout;
  const std::chrono::milliseconds solver_limit = limit + std::min(limit, kTimeToStop);
  Standstill solver;
  Standstill commits;
  Lock lock(mutex_);
  while (!has_ended_.wait_for(lock, kTick, [this] { return commits_done_; })) {
    // A stuck solver's queue is emptied below, so it must show by a step that it is back.
    const bool was_stuck = solver.Exceeds(solver_limit);
    const bool is_restoring =
        running_ != nullptr && running_->urgency == Urgency::kBegunRestoration && !reins_.stop;
    solver.Tick(!solver_done_ && (was_stuck || running_ != nullptr || !queue_.empty()),
                reins_.steps, is_restoring ? kRestorationAllowance : 1);
    commits.Tick(is_committing_ || !solved_.empty(), commit_steps_);
    absl::Status stall;
    if (commits.Exceeds(limit) || solver.Exceeds(solver_limit)) {
      stall = absl::UnavailableError(absl::StrCat("the daemon has stopped serving: its ",
                                                  commits.Exceeds(limit) ? "commit" : "solver",
                                                  " thread has been stuck for ", Describe(limit)));
    }
    const bool has_changed = std::exchange(stall_, stall) != stall;
    if (has_changed) is_idle_.notify_all();

    const Clock::time_point now = Clock::now();
    if (running_ != nullptr) WatchRunningJob(now, solver.Exceeds(limit));
    std::vector<std::pair<std::unique_ptr<Job>, absl::Status>> failed;
    queue_.Sweep([&](std::unique_ptr<Job>& job) {
      absl::Status verdict = Verdict(*job, now);
      if (verdict.ok()) return;
      Free(*job);
      failed.emplace_back(std::move(job), std::move(verdict));
    });

    lock.unlock();
    for (Observer* observer : options_.observers) {
      if (has_changed) observer->OnStall(stall);
    }
    for (const auto& [job, verdict] : failed) job->Finish(verdict);
    failed.clear();
    lock.lock();
  }
  stall_ = absl::OkStatus();
  is_idle_.notify_all();
}

}  // namespace bandway
