#include "server/observe/tidy_gauges.h"

#include <pthread.h>

#include <algorithm>
#include <utility>

#include "core/base/status.h"
#include "core/tidy/planner.h"
#include "server/observe/gauges.h"
#include "server/service/background.h"
#include "server/service/port_cost.h"

namespace bandway {
namespace {

// A plan takes about as much memory again as the daemon has, which nobody has asked it to risk.
constexpr int64_t kMostEstimatedLightpaths = 20'000;

// A move for every ten lightpaths, so that the saving means the same on a network of any size.
TidyOptions SmallPlanFor(const Totals& totals) {
  TidyOptions options;
  options.max_moves =
      static_cast<int>(std::clamp<int64_t>(totals.lightpaths / 10, 10, kDefaultPlannedMoves));
  options.effort /= 10;
  return options;
}

}  // namespace

TidyGauges::TidyGauges(Engine& engine, const Feed& feed, std::chrono::seconds interval)
    : engine_(engine), feed_(feed), thread_(&TidyGauges::Run, this, interval) {
  pthread_setname_np(thread_.native_handle(), "tidy-gauges");
}

TidyGauges::~TidyGauges() {
  std::unique_lock lock(mutex_);
  is_stopping_ = true;
  lock.unlock();
  stop_.notify_one();
  thread_.join();
}

void TidyGauges::Run(std::chrono::seconds interval) {
  std::unique_lock lock(mutex_);
  while (!stop_.wait_for(lock, interval, [this] { return is_stopping_; })) {
    const Revision now = feed_.latest();
    if (estimate_ && estimate_->revision.epoch == now.epoch &&
        estimate_->revision.number == now.number) {
      continue;
    }
    lock.unlock();
    const absl::StatusOr<Estimate> estimate = MakeEstimate();
    lock.lock();
    estimate_ = estimate.ok() ? std::optional(*estimate) : std::nullopt;
  }
}

absl::StatusOr<TidyGauges::Estimate> TidyGauges::MakeEstimate() {
  Estimate estimate;
  std::optional<FrozenState> frozen;
  IdSource ids;
  const auto submit = [this](std::unique_ptr<Job> job) { engine_.Submit(std::move(job)); };
  BANDWAY_RETURN_IF_ERROR(LookThrough(submit, [&](const Solver& solver) {
    if (solver.state().totals().lightpaths > kMostEstimatedLightpaths) return;
    frozen = solver.state().Freeze();
    ids = solver.state().ids();
    estimate.revision = {solver.epoch(), solver.revision()};
  }));
  if (!frozen) return absl::OutOfRangeError("there are too many lightpaths for an estimate");
  const auto plan = [&](const std::atomic<bool>& stop) {
    TidyOptions options = SmallPlanFor(frozen->totals);
    options.stop = &stop;
    const TidyPlan made = PlanMoves(State(frozen->ToSnapshot(), ids), options);
    const double cost = CostOfPorts(made.before);
    estimate.moves = made.moves.size();
    estimate.saving = cost > 0 ? std::max(0.0, 1 - CostOfPorts(made.after) / cost) : 0;
  };
  BANDWAY_RETURN_IF_ERROR(RunInBackground(plan, [this] {
    const std::lock_guard lock(mutex_);
    return is_stopping_ ? absl::CancelledError("the metrics have stopped") : engine_.health();
  }));
  return estimate;
}

std::vector<prometheus::MetricFamily> TidyGauges::Collect() const {
  const std::lock_guard lock(mutex_);
  if (!estimate_ || !engine_.health().ok()) return {};
  return {
      SingleGauge("bandway_tidy_saving_ratio",
                  "The share of the cost of ports that a small plan of hitless moves would save.",
                  estimate_->saving),
      SingleGauge("bandway_tidy_moves", "The moves of that plan.", estimate_->moves),
      SingleGauge("bandway_tidy_revision", "The revision that it was made for.",
                  estimate_->revision.number)};
}

}  // namespace bandway
