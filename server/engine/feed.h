#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <vector>

#include "absl/status/statusor.h"
#include "server/engine/engine.h"

namespace bandway {

// The latest durable changes, one for each revision. Each watcher reads at its own pace and the
// feed never waits for any: one that falls behind the oldest change is told so. Safe for any
// threads.
class Feed final : public Observer {
 public:
  // Keeps as many changes after `start` as have `limit` edits between them.
  Feed(Revision start, size_t limit) : latest_(start), limit_(limit) {}

  Revision latest() const;

  // Some of the changes that follow `after`, in order; none if `patience` passes first.
  // OUT_OF_RANGE if the next is no longer kept, or `after` is not of this history.
  absl::StatusOr<Events> Read(Revision after, std::chrono::milliseconds patience);

  // Makes every Read() fail with `why`, once it has nothing more to give.
  void Close(absl::Status why);

  // Undoes Close().
  void Open();
  // Goes on from `revision`. Unless that is the latest, the changes so far are forgotten.
  void MoveTo(Revision revision);

  // They follow the latest.
  void Add(const Events& events);

  void OnDurable(const Journal& journal, std::chrono::nanoseconds /*commit_time*/) override {
    Add(journal.commit.events);
  }
  void OnStoreFailure(const absl::Status& error) override;

 private:
  struct Entry {
    std::shared_ptr<const Event> event;
    size_t weight;
  };

  Entry EntryFor(std::shared_ptr<const Event> event) const;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Revision latest_;
  const size_t limit_;
  std::deque<Entry> entries_;
  size_t weight_ = 0;
  absl::Status closed_;
};

}  // namespace bandway
