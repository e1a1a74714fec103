// The means to hold up the engine's threads, so that a test decides what happens in which order.
#pragma once

#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>

#include "core/base/status.h"
#include "tests/server/rig.h"

namespace bandway::test {

using Future = std::future<Rig::Reply>;

template <typename Value>
class Mailbox {
 public:
  void Put(Value value) {
    const std::lock_guard lock(mutex_);
    values_.push_back(std::move(value));
    filled_.notify_one();
  }

  Value Take() {
    std::unique_lock lock(mutex_);
    BANDWAY_CHECK(
        filled_.wait_for(lock, std::chrono::minutes(1), [&] { return !values_.empty(); }));
    Value value = std::move(values_.front());
    values_.pop_front();
    return value;
  }

 private:
  std::mutex mutex_;
  std::condition_variable filled_;
  std::deque<Value> values_;
};

// Each write announces its number of changes, and waits to be told how it ends.
class HeldStore final : public Store {
 public:
  const char* kind() const override { return "held"; }
  absl::StatusOr<std::optional<StoreContents>> Load() override { return std::nullopt; }
  absl::Status Create(const StoreContents&) override { return absl::OkStatus(); }
  absl::Status Resume() override { return absl::OkStatus(); }
  absl::Status Write(const Commit& commit) override {
    begun.Put(commit.events.size());
    return succeeds.Take() ? absl::OkStatus() : absl::UnavailableError("disk full");
  }

  Mailbox<size_t> begun;
  Mailbox<bool> succeeds;
};

bool IsReady(const auto& future) {
  return future.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

absl::StatusCode CodeOf(auto future) { return future.get().status().code(); }

// Submits a job that runs `work` on the solver thread. `prepare` may set the job's terms.
inline std::future<absl::StatusOr<bool>> Submit(Engine& engine, std::function<void(Solver&)> work,
                                                const std::function<void(Job&)>& prepare = {}) {
  struct TestJob final : Job {
    void Run(Solver& solver) override { work(solver); }
    void Finish(const absl::Status& status) override {
      done.set_value(status.ok() ? absl::StatusOr<bool>(true) : status);
    }

    std::function<void(Solver&)> work;
    std::promise<absl::StatusOr<bool>> done;
  };
  auto job = std::make_unique<TestJob>();
  job->work = std::move(work);
  if (prepare) prepare(*job);
  auto done = job->done.get_future();
  engine.Submit(std::move(job));
  return done;
}

}  // namespace bandway::test
