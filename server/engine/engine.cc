#include "server/engine/engine.h"

#include <pthread.h>

#include <utility>

#include "absl/strings/str_cat.h"

namespace bandway {
namespace {

using Clock = std::chrono::steady_clock;

absl::Status ShuttingDown() {
  return absl::UnavailableError("the daemon is shutting down; nothing was changed");
}

}  // namespace

Engine::Engine(std::unique_ptr<Solver> solver, Store& store, int queue_limit,
               std::vector<Observer*> observers)
    : solver_(std::move(solver)),
      store_(store),
      queue_limit_(queue_limit),
      observers_(std::move(observers)),
      failure_(solver_ ? absl::OkStatus() : absl::UnavailableError("the daemon is starting")),
      solver_thread_(&Engine::SolveLoop, this),
      commit_thread_(&Engine::CommitLoop, this) {
  pthread_setname_np(solver_thread_.native_handle(), "solver");
  pthread_setname_np(commit_thread_.native_handle(), "commit");
}

void Engine::Submit(std::unique_ptr<Job> job) {
  std::unique_lock lock(mutex_);
  absl::Status refusal = draining_ && failure_.ok() ? ShuttingDown() : failure_;
  if (refusal.ok() && depth_ > 0 && depth_ + job->weight > queue_limit_) {
    refusal = absl::ResourceExhaustedError(absl::StrCat(
        "the queue of ", queue_limit_, " operations is full; nothing was changed, so retry later"));
  }
  if (!refusal.ok()) {
    lock.unlock();
    job->Finish(refusal);
    return;
  }
  depth_ += job->weight;
  queued_.push_back(std::move(job));
  lock.unlock();
  has_queued_.notify_one();
}

void Engine::Suspend(absl::Status why) {
  std::unique_lock lock(mutex_);
  failure_ = std::move(why);
  is_idle_.wait(lock, [this] { return depth_ == 0; });
  solver_.reset();
}

void Engine::Resume(std::unique_ptr<Solver> solver) {
  const std::lock_guard lock(mutex_);
  solver_ = std::move(solver);
  failure_ = absl::OkStatus();
}

void Engine::Drain() {
  {
    const std::lock_guard lock(mutex_);
    if (std::exchange(draining_, true)) return;
  }
  has_queued_.notify_one();
  solver_thread_.join();
  commit_thread_.join();
}

int Engine::queue_depth() const {
  const std::lock_guard lock(mutex_);
  return depth_;
}

absl::Status Engine::health() const {
  const std::lock_guard lock(mutex_);
  return draining_ && failure_.ok() ? ShuttingDown() : failure_;
}

void Engine::SolveLoop() {
  std::vector<std::unique_ptr<Job>> jobs;
  std::unique_lock lock(mutex_);
  while (true) {
    has_queued_.wait(lock, [this] { return !queued_.empty() || draining_; });
    if (queued_.empty()) break;
    jobs.clear();
    jobs.swap(queued_);
    for (std::unique_ptr<Job>& job : jobs) {
      absl::Status status = failure_;
      lock.unlock();
      if (status.ok() && Clock::now() >= job->deadline) {
        status =
            absl::DeadlineExceededError("the deadline passed in the queue; nothing was changed");
      }
      if (status.ok()) job->Run(*solver_);
      lock.lock();
      solver_->DrainInto(journal_);
      solved_.push_back({std::move(job), std::move(status)});
      lock.unlock();  // Or the commit thread would wake only to wait for it.
      has_solved_.notify_one();
      lock.lock();
    }
  }
  solver_done_ = true;
  has_solved_.notify_one();
}

void Engine::CommitLoop() {
  std::vector<SolvedJob> group;
  Journal journal;
  while (true) {
    absl::Status failure;
    {
      std::unique_lock lock(mutex_);
      has_solved_.wait(lock, [this] { return !solved_.empty() || solver_done_; });
      if (solved_.empty()) return;
      group.swap(solved_);
      std::swap(journal, journal_);
      failure = failure_;
    }
    // The solver's state is now ahead of the store for good, so a failure is final, for reads too.
    if (failure.ok()) failure = MakeDurable(journal);
    {
      const std::lock_guard lock(mutex_);
      failure_.Update(failure);
      for (const SolvedJob& solved : group) depth_ -= solved.job->weight;
      if (depth_ == 0) is_idle_.notify_all();
    }
    for (const SolvedJob& solved : group) {
      solved.job->Finish(solved.status.ok() ? failure : solved.status);
    }
    group.clear();
    journal.outcomes.clear();
  }
}

absl::Status Engine::MakeDurable(const Journal& journal) {
  Commit commit = {journal.head};
  for (const std::shared_ptr<const Outcome>& outcome : journal.outcomes) {
    if (outcome->changed_state()) {
      commit.changes.push_back(&outcome->change);
      commit.outcomes.push_back(outcome);
    }
    for (const auto& receipt : outcome->reissued_receipts) commit.receipts.push_back(receipt.get());
    if (outcome->receipt) commit.receipts.push_back(outcome->receipt.get());
  }
  const bool stores = !commit.changes.empty() || !commit.receipts.empty();
  const Clock::time_point start = Clock::now();
  if (const absl::Status error = stores ? store_.Write(commit) : store_.Confirm(); !error.ok()) {
    for (Observer* observer : observers_) observer->OnStoreFailure(error);
    return absl::UnavailableError(absl::StrCat(
        "the daemon has stopped serving: ", error.message(),
        ". Once one serves again, repeat a write with the same request_id to learn its outcome"));
  }
  const std::chrono::nanoseconds commit_time =
      stores ? std::max(Clock::now() - start, Clock::duration(1)) : Clock::duration(0);
  for (Observer* observer : observers_) observer->OnDurable(journal, commit_time);
  return absl::OkStatus();
}

}  // namespace bandway
