#include "client/bandway/load/schedule.h"

#include <algorithm>
#include <utility>

namespace bandway {

Schedule::Schedule(const Traffic& traffic, size_t node_count, Options options)
    : traffic_(&traffic),
      options_(options),
      stream_(traffic, node_count),
      arrival_(stream_.Next()) {}

std::optional<Operation> Schedule::Take(double now) {
  next_due_ = kNever;
  if (!overdue_.empty()) {
    Operation release = std::move(overdue_.front());
    overdue_.pop_front();
    if (!options_.rate) release.due = now;
    return release;
  }
  while (arrival_ && !waiting_) {
    if (!departure_) departure_ = departures_.PopDue(arrival_->time);
    const double due = Due(now);
    if (due > now) {
      next_due_ = due;
      break;
    }
    if (!departure_) return TakeArrival(due);
    if (std::optional<Operation> release = TakeDeparture(due)) return release;
  }
  return std::nullopt;
}

// When the next departure or arrival is due.
double Schedule::Due(double now) const {
  if (!options_.rate) return now;
  if (!traffic_->erlangs) return static_cast<double>(arrival_->number) / *options_.rate;
  const double mean_holding_seconds = *traffic_->erlangs / *options_.rate;
  return (departure_ ? departure_->time : arrival_->time) * mean_holding_seconds;
}

Operation Schedule::TakeArrival(double due) {
  const Arrival arrival = *std::exchange(arrival_, stream_.Next());
  departures_.Push(arrival, {});
  if (arrival.leaves() || options_.keep_all) held_.try_emplace(arrival.number);
  return {.number = arrival.number, .due = due, .pair = arrival.pair, .terms = arrival.terms};
}

std::optional<Operation> Schedule::TakeDeparture(double due) {
  const int64_t number = std::exchange(departure_, std::nullopt)->number;
  const auto found = held_.find(number);
  if (found == held_.end()) return std::nullopt;  // It was never placed.
  Held& held = found->second;
  if (held.lightpath_ids.empty()) {
    held.release_due = due;
    waiting_ = options_.in_order;
    return std::nullopt;
  }
  Operation release = {
      .number = number, .due = due, .lightpath_ids = std::move(held.lightpath_ids)};
  held_.erase(found);
  return release;
}

void Schedule::Settle(int64_t number, LightpathIds lightpath_ids) {
  const auto found = held_.find(number);
  if (found == held_.end()) return;
  const std::optional<double> release_due = found->second.release_due;
  if (!release_due && !lightpath_ids.empty()) {
    found->second.lightpath_ids = std::move(lightpath_ids);
    return;
  }
  held_.erase(found);
  if (!release_due) return;
  waiting_ = false;
  if (lightpath_ids.empty()) return;
  overdue_.push_back(
      {.number = number, .due = *release_due, .lightpath_ids = std::move(lightpath_ids)});
}

void Schedule::ReleaseAll() {
  Stop();
  for (auto& [number, held] : held_) {
    overdue_.push_back({.number = number, .lightpath_ids = std::move(held.lightpath_ids)});
  }
  held_.clear();
  std::ranges::sort(overdue_, {}, &Operation::number);
}

}  // namespace bandway
