#include "server/engine/feed.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"

namespace bandway {
namespace {

// What a watcher takes at once, and so the most that it keeps alive by not reading.
constexpr size_t kChangesPerRead = 256;
// However large they are, this many changes are kept, so one large change drops no watcher.
constexpr size_t kLeastChanges = 8;

template <typename... Parts>
absl::Status NeedsSnapshot(const Parts&... parts) {
  return absl::OutOfRangeError(
      absl::StrCat(parts..., "; take a new snapshot, and watch from its revision"));
}

}  // namespace

Revision Feed::latest() const {
  const std::lock_guard lock(mutex_);
  return latest_;
}

absl::StatusOr<Events> Feed::Read(Revision after, std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  // The daemon that serves next may have what this one lacks.
  const auto lacks = [this](const auto&... why) {
    return closed_.ok() ? NeedsSnapshot(why...) : closed_;
  };
  if (after.epoch != latest_.epoch) {
    return lacks("the epoch is ", latest_.epoch, " and not ", after.epoch);
  }
  if (after.number > latest_.number) {
    return lacks("revision ", after.number, " is ahead of the present ", latest_.number);
  }
  changed_.wait_for(lock, patience, [&] { return latest_.number > after.number || !closed_.ok(); });
  const uint64_t behind = latest_.number - after.number;
  if (behind == 0 && !closed_.ok()) return closed_;
  if (behind > entries_.size()) {
    return lacks("the changes after revision ", after.number,
                 " are no longer kept, only those after ", latest_.number - entries_.size());
  }
  Events changes(std::min<size_t>(behind, kChangesPerRead));
  auto entry = entries_.end() - static_cast<ptrdiff_t>(behind);
  for (std::shared_ptr<const Event>& change : changes) change = (entry++)->event;
  return changes;
}

void Feed::Close(absl::Status why) {
  const std::lock_guard lock(mutex_);
  closed_.Update(std::move(why));
  changed_.notify_all();
}

void Feed::Open() {
  const std::lock_guard lock(mutex_);
  closed_ = absl::OkStatus();
}

void Feed::MoveTo(Revision revision) {
  const std::lock_guard lock(mutex_);
  if (revision.epoch == latest_.epoch && revision.number == latest_.number) return;
  latest_ = revision;
  entries_.clear();
  weight_ = 0;
  changed_.notify_all();
}

Feed::Entry Feed::EntryFor(std::shared_ptr<const Event> event) const {
  const Change& change = event->change;
  size_t weight = change.lightpaths.size() + change.waveband_paths.size() + change.links.size();
  if (change.network) {
    // Watchers get the update and not the whole new state. Older entries keep the old network.
    weight = change.network->node_count() + change.network->link_count();
    event = std::make_shared<const Event>(Event{.cause = event->cause,
                                                .caller = event->caller,
                                                .request_id = event->request_id,
                                                .epoch = event->epoch,
                                                .revision = event->revision,
                                                .network_update = event->network_update,
                                                .addendum = event->addendum});
  }
  if (event->addendum) weight += event->addendum->lightpath_changes_size();
  return {std::move(event), weight};
}

void Feed::Add(const Events& events) {
  const std::lock_guard lock(mutex_);
  for (const std::shared_ptr<const Event>& event : events) {
    weight_ += entries_.emplace_back(EntryFor(event)).weight;
    latest_.number = event->revision;
  }
  while (weight_ > limit_ && entries_.size() > kLeastChanges) {
    weight_ -= entries_.front().weight;
    entries_.pop_front();
  }
  if (!events.empty()) changed_.notify_all();
}

void Feed::OnStoreFailure(const absl::Status& error) {
  Close(absl::UnavailableError(absl::StrCat("the daemon has stopped serving: ", error.message())));
}

}  // namespace bandway
