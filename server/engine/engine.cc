#include "server/engine/engine.h"

#include <pthread.h>

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"

namespace bandway {
namespace {

absl::Status ShuttingDown() {
  return absl::UnavailableError("the daemon is shutting down; nothing was changed");
}

}  // namespace

Engine::Engine(std::unique_ptr<Solver> solver, Store& store, EngineOptions options)
    : store_(store),
      options_(std::move(options)),
      queue_(options_.queue_limit),
      failure_(absl::UnavailableError("the daemon is starting")),
      solver_thread_(&Engine::SolveLoop, this),
      commit_thread_(&Engine::CommitLoop, this),
      watchdog_thread_(&Engine::WatchLoop, this) {
  pthread_setname_np(solver_thread_.native_handle(), "solver");
  pthread_setname_np(commit_thread_.native_handle(), "commit");
  pthread_setname_np(watchdog_thread_.native_handle(), "watchdog");
  if (solver) Resume(std::move(solver));
}

void Engine::Submit(std::unique_ptr<Job> job) {
  Lock lock(mutex_);
  absl::Status refusal = Refusal();
  if (refusal.ok() && !queue_.HasRoomFor(*job)) {
    refusal = absl::ResourceExhaustedError(
        absl::StrCat("the queue of ", queue_.limit(),
                     " operations is full; nothing was changed, so retry later"));
  }
  if (refusal.ok()) queue_.Push(std::exchange(job, nullptr));
  lock.unlock();
  refusal.ok() ? has_queued_.notify_one() : job->Finish(refusal);
}

void Engine::Suspend(absl::Status why) {
  const Lock lock(mutex_);
  failure_ = std::move(why);
}

void Engine::AwaitIdle() {
  Lock lock(mutex_);
  is_idle_.wait(lock, [this] { return queue_.depth() == 0 && stall_.ok(); });
  solver_.reset();
}

void Engine::Resume(std::unique_ptr<Solver> solver) {
  const Lock lock(mutex_);
  solver_ = std::move(solver);
  solver_->Obey(reins_);
  failure_ = absl::OkStatus();
}

void Engine::Drain(Clock::time_point deadline) {
  {
    const Lock lock(mutex_);
    if (drain_deadline_) return;
    drain_deadline_ = deadline;
  }
  has_queued_.notify_one();
  solver_thread_.join();
  commit_thread_.join();
  watchdog_thread_.join();
}

int Engine::queue_depth() const {
  const Lock lock(mutex_);
  return queue_.depth();
}

Engine::Clock::duration Engine::solver_busy_time() const {
  const Lock lock(mutex_);
  return running_ != nullptr ? Clock::now() - running_since_ : Clock::duration();
}

absl::Status Engine::health() const {
  const Lock lock(mutex_);
  return Refusal();
}

absl::Status Engine::Refusal() const {
  BANDWAY_RETURN_IF_ERROR(failure_);
  return drain_deadline_ ? ShuttingDown() : stall_;
}

absl::Status Engine::Verdict(const Job& job, Clock::time_point now) const {
  BANDWAY_RETURN_IF_ERROR(failure_);
  BANDWAY_RETURN_IF_ERROR(stall_);
  if (now >= job.deadline) {
    return absl::DeadlineExceededError("the deadline passed; nothing was changed");
  }
  if (job.is_cancelled != nullptr && *job.is_cancelled) {
    return absl::CancelledError("the client left; nothing was changed");
  }
  if (job.urgency == Urgency::kOrdinary && job.times_undone == kMostUndos) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the call gave way to fibre cuts ", kMostUndos,
                     " times; nothing was changed, so retry later, or ask for less in one call"));
  }
  return drain_deadline_ && now >= *drain_deadline_ ? ShuttingDown() : absl::OkStatus();
}

void Engine::Stop(absl::Status verdict) {
  stopped_for_.Update(std::move(verdict));
  reins_.stop = true;
}

void Engine::Free(const Job& job) {
  queue_.Free(job);
  if (queue_.depth() == 0) is_idle_.notify_all();
}

void Engine::SolveLoop() {
  Lock lock(mutex_);
  while (true) {
    has_queued_.wait(lock, [this] {
      ++reins_.steps;
      return !queue_.empty() || drain_deadline_;
    });
    if (queue_.empty()) break;
    std::unique_ptr<Job> job = queue_.Pop();
    running_since_ = Clock::now();
    stopped_for_ = Verdict(*job, running_since_);
    bool is_solved = false;
    if (stopped_for_.ok()) {
      running_ = job.get();
      reins_.stop = false;
      lock.unlock();
      job->Run(*solver_);
      is_solved = !solver_->was_stopped();
      if (!is_solved) solver_->Undo();
      lock.lock();
      running_ = nullptr;
    }
    if (is_solved) {
      solver_->Keep(journal_);
      solved_.push_back(std::move(job));
      lock.unlock();  // Or the commit thread would wake only to wait for it.
      has_solved_.notify_one();
      lock.lock();
    } else if (const absl::Status verdict = stopped_for_; verdict.ok()) {
      ++job->times_undone;
      queue_.PutBack(std::move(job));
    } else {
      Free(*job);
      lock.unlock();
      std::exchange(job, nullptr)->Finish(verdict);
      lock.lock();
    }
  }
  solver_done_ = true;
  has_solved_.notify_one();
}

void Engine::CommitLoop() {
  std::vector<std::unique_ptr<Job>> group;
  Journal journal;
  Lock lock(mutex_);
  while (true) {
    has_solved_.wait(lock, [this] { return !solved_.empty() || solver_done_; });
    if (solved_.empty()) break;
    group.swap(solved_);
    std::swap(journal, journal_);
    absl::Status failure = failure_;
    is_committing_ = true;
    lock.unlock();
    // The solver's state is now ahead of the store for good, so a failure is final, for reads too.
    if (failure.ok()) failure = MakeDurable(journal);
    lock.lock();
    failure_.Update(failure);
    for (const std::unique_ptr<Job>& job : group) Free(*job);
    lock.unlock();
    for (const std::unique_ptr<Job>& job : group) job->Finish(failure);
    group.clear();
    journal.outcomes.clear();
    journal.commit.events.clear();
    journal.commit.receipts.clear();
    lock.lock();
    is_committing_ = false;
    ++commit_steps_;
  }
  commits_done_ = true;
  has_ended_.notify_one();
}

absl::Status Engine::MakeDurable(const Journal& journal) {
  const Commit& commit = journal.commit;
  const bool stores = !commit.events.empty() || !commit.receipts.empty();
  const Clock::time_point start = Clock::now();
  if (const absl::Status error = stores ? store_.Write(commit) : store_.Confirm(); !error.ok()) {
    for (Observer* observer : options_.observers) observer->OnStoreFailure(error);
    return absl::UnavailableError(absl::StrCat(
        "the daemon has stopped serving: ", error.message(),
        ". Once one serves again, repeat a write with the same request_id to learn its outcome"));
  }
  const std::chrono::nanoseconds commit_time =
      stores ? std::max(Clock::now() - start, Clock::duration(1)) : Clock::duration(0);
  for (Observer* observer : options_.observers) observer->OnDurable(journal, commit_time);
  return absl::OkStatus();
}

}  // namespace bandway
