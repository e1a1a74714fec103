#pragma once

#include <array>
#include <deque>
#include <memory>
#include <vector>

#include "absl/functional/function_ref.h"
#include "server/engine/job.h"

namespace bandway {

// The jobs that wait for the solver, by urgency and then by age, and the places of all jobs that
// are not yet finished. It has no lock.
class JobQueue {
 public:
  // Urgent jobs may hold this many places however full the queue is.
  static constexpr int kUrgentPlaces = 1'024;
  // After so many jobs in a row have overtaken others, the least urgent has a turn.
  static constexpr int kMostUrgentInARow = 64;

  explicit JobQueue(int limit) : limit_(limit) {}

  int limit() const { return limit_; }
  int depth() const { return depth_; }
  bool empty() const { return !HasAbove(Urgency::kOrdinary) && lanes_[0].empty(); }
  bool HasAbove(Urgency urgency) const;

  // A job that is heavier than all the places fits when they are free.
  bool HasRoomFor(const Job& job) const;
  // The job keeps its places, wherever it goes, until Free().
  void Push(std::unique_ptr<Job> job);
  void Free(const Job& job) { Count(job, -job.weight); }

  // The queue must not be empty.
  std::unique_ptr<Job> Pop();
  // For a job that was popped. It goes before the younger ones of its urgency.
  void PutBack(std::unique_ptr<Job> job);
  // Shows `visit` every job, and forgets those that it takes.
  void Sweep(absl::FunctionRef<void(std::unique_ptr<Job>&)> visit);

 private:
  void Count(const Job& job, int places);

  const int limit_;
  std::array<std::deque<std::unique_ptr<Job>>, 4> lanes_;  // By urgency.
  uint64_t arrivals_ = 0;
  int depth_ = 0;
  int urgent_depth_ = 0;
  int urgent_in_a_row_ = 0;
};

}  // namespace bandway
