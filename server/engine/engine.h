// The way of every request, read or write:
//
//   Submit() -> queue -> solver thread -> solved jobs -> commit thread -> Job::Finish()
//               bounded  Job::Run()                      one Store::Write() for all of them
//
// The solver thread alone touches the state, so the state has no locks. It never waits for the
// disk: while one group of jobs is being committed it solves the next, and a group is whatever has
// gathered by the time the store is free. A job is finished only after all that was solved up to it
// is durable, so nobody sees a state that a crash could take back.
//
// This file and all below it are free of gRPC, so that ThreadSanitizer can check them.
#pragma once

#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "absl/status/status.h"
#include "server/engine/solver.h"
#include "server/store/store.h"

namespace bandway {

class Job {
 public:
  virtual ~Job() = default;

  // On the solver thread. Not called if the deadline passed in the queue, or the store has failed.
  virtual void Run(Solver& solver) = 0;
  // Exactly once, on the commit thread or, if the job is refused, within Submit(). With OK, what
  // Run() did and saw is durable. With an error, none of it may be shown. Must not block.
  virtual void Finish(const absl::Status& status) = 0;

  int weight = 1;  // How many places it takes in the queue.
  std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::time_point::max();
};

// Is told of events on the commit thread, before the jobs concerned are finished.
class Observer {
 public:
  virtual ~Observer() = default;
  // `commit_time` is zero if the journal held nothing to store.
  virtual void OnDurable(const Journal& journal, std::chrono::nanoseconds commit_time) = 0;
  // From then on every job fails, until the engine is resumed.
  virtual void OnStoreFailure(const absl::Status& error) = 0;
};

class Engine {
 public:
  // `store` must be ready for writing and hold the state of `solver`. It and the observers must
  // outlive the engine. Without a solver it starts suspended.
  Engine(std::unique_ptr<Solver> solver, Store& store, int queue_limit,
         std::vector<Observer*> observers);
  ~Engine() { Drain(); }

  // Never waits. A job that does not fit in the queue is finished with RESOURCE_EXHAUSTED; one that
  // is heavier than the whole queue fits when that is empty.
  void Submit(std::unique_ptr<Job> job);

  // Fails every job that is not yet being committed with `why`, from now until Resume(). Returns
  // once the store is idle.
  void Suspend(absl::Status why);
  // Follows Suspend(). The store must be ready for writing again, and hold the state of `solver`.
  void Resume(std::unique_ptr<Solver> solver);

  // Refuses new jobs from now on, and returns once all the accepted ones are finished.
  void Drain();

  // The weight of the jobs that are accepted and not yet finished.
  int queue_depth() const;
  int queue_limit() const { return queue_limit_; }
  // OK while jobs are accepted, and otherwise what they are refused with.
  absl::Status health() const;

 private:
  struct SolvedJob {
    std::unique_ptr<Job> job;
    absl::Status status;
  };

  void SolveLoop();
  void CommitLoop();
  absl::Status MakeDurable(const Journal& journal);

  std::unique_ptr<Solver> solver_;  // Replaced only while there is no job.
  Store& store_;
  const int queue_limit_;
  const std::vector<Observer*> observers_;

  mutable std::mutex mutex_;  // Guards all below, and is never held while a job or the store works.
  std::condition_variable has_queued_;
  std::condition_variable has_solved_;
  std::condition_variable is_idle_;
  std::vector<std::unique_ptr<Job>> queued_;
  std::vector<SolvedJob> solved_;
  Journal journal_;  // Of solved_.
  int depth_ = 0;
  bool draining_ = false;
  bool solver_done_ = false;
  absl::Status failure_;

  std::thread solver_thread_;
  std::thread commit_thread_;
};

}  // namespace bandway
