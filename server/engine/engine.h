// The way of every request, read or write:
//
//   Submit() -> queue -> solver thread -> solved jobs -> commit thread -> Job::Finish()
//                 ^      Job::Run()                      one Store::Write() for all of them
//                 +-- undone, if it gave way
//
// The solver thread alone touches the state, so the state has no locks. It never waits for the
// disk: while one group of jobs is being committed it solves the next, and a group is whatever has
// gathered by the time the store is free. A job is finished only after all that was solved up to it
// is durable, so nobody sees a state that a crash could take back.
//
// Nobody has seen a job that is running either, so it can be undone. A third thread, the watchdog,
// stops it when it is no longer wanted or a more urgent one waits, and tells when one of the other
// two is stuck.
//
// This file and all below it are free of gRPC, so that ThreadSanitizer can check them.
#pragma once

#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "absl/status/status.h"
#include "server/engine/job_queue.h"
#include "server/engine/solver.h"
#include "server/store/store.h"

namespace bandway {

class Observer {
 public:
  virtual ~Observer() = default;

  // These two come on the commit thread, before the jobs concerned are finished.
  // `commit_time` is zero if the journal held nothing to store.
  virtual void OnDurable(const Journal& journal, std::chrono::nanoseconds commit_time) = 0;
  // From then on every job fails, until the engine is resumed.
  virtual void OnStoreFailure(const absl::Status& /*error*/) {}

  // On the watchdog's thread: which thread is stuck, or OK once it has moved again. Jobs are
  // refused in between.
  virtual void OnStall(const absl::Status& /*stall*/) {}
};

struct EngineOptions {
  int queue_limit = 4'096;
  // The longest that one operation or one commit may take.
  std::chrono::milliseconds stall_timeout = std::chrono::seconds(60);
  std::vector<Observer*> observers;  // They must outlive the engine.
};

class Engine {
 public:
  using Clock = std::chrono::steady_clock;

  // A job gives way so often at most. Then an ordinary one is refused, and an urgent one runs on.
  static constexpr int kMostUndos = 8;

  // `store` must be ready for writing, hold the state of `solver`, and outlive the engine. Without
  // a solver it starts suspended.
  Engine(std::unique_ptr<Solver> solver, Store& store, EngineOptions options);
  ~Engine() { Drain(); }

  // Never waits. A job that does not fit in the queue is finished with RESOURCE_EXHAUSTED.
  void Submit(std::unique_ptr<Job> job);

  // Fails every job that is not yet being committed with `why`, from now until Resume().
  void Suspend(absl::Status why);
  // Follows Suspend(). Returns once the store is idle, and no thread is stuck.
  void AwaitIdle();
  // Follows that. The store must be ready for writing again, and hold the state of `solver`.
  void Resume(std::unique_ptr<Solver> solver);

  // Refuses new jobs from now on, and returns once all the accepted ones are finished. Those that
  // are not solved by `deadline` fail with UNAVAILABLE.
  void Drain(Clock::time_point deadline = Clock::time_point::max());

  // The weight of the jobs that are accepted and not yet finished.
  int queue_depth() const;
  int queue_limit() const { return queue_.limit(); }
  // How long the solver has been on its present job; zero if it has none.
  Clock::duration solver_busy_time() const;
  // OK while jobs are accepted, and otherwise what they are refused with.
  absl::Status health() const;

 private:
  using Lock = std::unique_lock<std::mutex>;

  void SolveLoop();
  void CommitLoop();
  absl::Status MakeDurable(const Journal& journal);

  // In watchdog.cc.
  void WatchLoop();
  void WatchRunningJob(Clock::time_point now, bool is_overdue);  // Needs the lock.

  // These need the lock.
  absl::Status Refusal() const;
  // Why `job` is to fail instead of running or running on, or OK.
  absl::Status Verdict(const Job& job, Clock::time_point now) const;
  void Stop(absl::Status verdict);
  void Free(const Job& job);

  std::unique_ptr<Solver> solver_;  // Replaced only while there is no job.
  Store& store_;
  const EngineOptions options_;
  Reins reins_;

  mutable std::mutex mutex_;  // Guards all below, and is never held while a job or the store works.
  std::condition_variable has_queued_;
  std::condition_variable has_solved_;
  std::condition_variable is_idle_;
  std::condition_variable has_ended_;
  JobQueue queue_;
  Job* running_ = nullptr;
  Clock::time_point running_since_;
  absl::Status stopped_for_;  // Why running_ was told to stop. OK if it is only to give way.
  std::vector<std::unique_ptr<Job>> solved_;
  Journal journal_;  // Of solved_.
  bool is_committing_ = false;
  uint64_t commit_steps_ = 0;
  std::optional<Clock::time_point> drain_deadline_;
  bool solver_done_ = false;
  bool commits_done_ = false;
  absl::Status failure_;
  absl::Status stall_;

  std::thread solver_thread_;
  std::thread commit_thread_;
  std::thread watchdog_thread_;
};

}  // namespace bandway
