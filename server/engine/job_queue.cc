#include "server/engine/job_queue.h"

#include <algorithm>
#include <utility>

namespace bandway {

bool JobQueue::HasAbove(Urgency urgency) const {
  return std::any_of(lanes_.begin() + static_cast<int>(urgency) + 1, lanes_.end(),
                     [](const auto& lane) { return !lane.empty(); });
}

bool JobQueue::HasRoomFor(const Job& job) const {
  const auto fits = [&](int taken, int most) { return taken == 0 || taken + job.weight <= most; };
  return fits(depth_, limit_) ||
         (job.urgency != Urgency::kOrdinary && fits(urgent_depth_, kUrgentPlaces));
}

void JobQueue::Push(std::unique_ptr<Job> job) {
  job->number = ++arrivals_;
  job->places_ahead = depth_;
  Count(*job, job->weight);
  lanes_[static_cast<int>(job->urgency)].push_back(std::move(job));
}

void JobQueue::Count(const Job& job, int places) {
  depth_ += places;
  if (job.urgency != Urgency::kOrdinary) urgent_depth_ += places;
}

std::unique_ptr<Job> JobQueue::Pop() {
  size_t lane = lanes_.size() - 1;
  while (lanes_[lane].empty()) --lane;
  if (urgent_in_a_row_ == kMostUrgentInARow) lane = 0;
  while (lanes_[lane].empty()) ++lane;
  std::unique_ptr<Job> job = std::move(lanes_[lane].front());
  lanes_[lane].pop_front();
  const bool overtook = std::any_of(lanes_.begin(), lanes_.begin() + lane,
                                    [](const auto& lower) { return !lower.empty(); });
  urgent_in_a_row_ = overtook ? urgent_in_a_row_ + 1 : 0;
  if (job->urgency == Urgency::kRestoration) job->urgency = Urgency::kBegunRestoration;
  return job;
}

void JobQueue::PutBack(std::unique_ptr<Job> job) {
  auto& lane = lanes_[static_cast<int>(job->urgency)];
  const auto place = std::ranges::lower_bound(lane, job->number, {}, &Job::number);
  lane.insert(place, std::move(job));
}

void JobQueue::Sweep(absl::FunctionRef<void(std::unique_ptr<Job>&)> visit) {
  for (auto& lane : lanes_) {
    for (std::unique_ptr<Job>& job : lane) visit(job);
    std::erase(lane, nullptr);
  }
}

}  // namespace bandway
