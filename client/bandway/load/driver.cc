#include "client/bandway/load/driver.h"

#include <algorithm>
#include <chrono>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "client/bandway/load/call.h"
#include "core/base/status.h"

namespace bandway {
namespace {

constexpr double kTick = 0.05;  // Between calls of KeepGoing. All times are in seconds.
constexpr double kFirstBackoff = 0.002;
constexpr double kLongestBackoff = 0.25;
// gRPC rounds a wait up to whole milliseconds, which would count as latency in a paced run. So the
// end of a wait is spent in short naps instead.
constexpr double kCoarseness = 0.002;
constexpr double kNap = 20e-6;

bool LeavesDoubt(grpc::StatusCode code) {
  return code == grpc::UNAVAILABLE || code == grpc::DEADLINE_EXCEEDED || code == grpc::CANCELLED;
}

bool MayFitLater(grpc::StatusCode code) {
  return code == grpc::RESOURCE_EXHAUSTED || code == grpc::OUT_OF_RANGE;
}

bool DoomsEveryCall(grpc::StatusCode code) {
  return code == grpc::UNAUTHENTICATED || code == grpc::PERMISSION_DENIED ||
         code == grpc::UNIMPLEMENTED;
}

std::string NameOf(grpc::StatusCode code) {
  return absl::StatusCodeToString(static_cast<absl::StatusCode>(code));
}

class Driver {
 public:
  Driver(Daemons& daemons, const DriverOptions& options, Schedule& schedule)
      : daemons_(daemons),
        options_(options),
        schedule_(schedule),
        caller_(daemons, options),
        slots_(options.concurrency) {
    for (Slot& slot : slots_) idle_.push_back(&slot);
  }

  Tally Run(const KeepGoing& keep_going) && {
    for (double next_tick = 0;;) {
      if (const double now = Now(); now >= next_tick) {
        tally_.seconds = now;
        if (!keep_going(tally_)) schedule_.Stop();
        next_tick = now + kTick;
      }
      const double next_start = std::min(StartRetries(), StartCalls());
      if (next_start == kNever && idle_.size() == slots_.size()) break;
      if (Slot* slot = Await(next_start, next_tick)) Finish(*slot);
    }
    tally_.seconds = Now();
    return std::move(tally_);
  }

 private:
  // Room for one call. It is idle, in flight, or resting before another try.
  struct Slot : Call {
    double first_try = 0;
    double backoff = 0;
    // Why its tries have failed, and at which daemon.
    grpc::Status fault;
    const Connection* at_fault = nullptr;
  };

  double Now() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

  // What is left of the time that `slot` may wait without any answer from the daemon.
  double Patience(const Slot& slot, double now) const {
    return std::max(slot.first_try, last_answer_) + options_.timeout_seconds - now;
  }

  // These two start what is due, and return when they will have more.
  double StartRetries() {
    while (!resting_.empty()) {
      const auto [due, slot] = *resting_.begin();
      const double now = Now();
      if (due > now) return due;
      resting_.erase(resting_.begin());
      caller_.Start(*slot, std::max(Patience(*slot, now), options_.timeout_seconds / 10));
    }
    return kNever;
  }

  double StartCalls() {
    while (!idle_.empty() && tally_.gave_up.ok()) {
      Slot& slot = *idle_.back();
      const double now = Now();
      while (std::ssize(slot.operations) < options_.batch) {
        std::optional<Operation> operation = schedule_.Take(now);
        if (!operation) break;
        slot.operations.push_back(*std::move(operation));
      }
      if (slot.operations.empty()) return schedule_.next_due();
      idle_.pop_back();
      slot.first_try = now;
      slot.backoff = kFirstBackoff;
      slot.fault = grpc::Status::OK;
      caller_.Start(slot, options_.timeout_seconds);
    }
    return kNever;
  }

  // A call that has ended, or null by about `next_tick` and by exactly `next_start`.
  Slot* Await(double next_start, double next_tick) {
    const double now = Now();
    const bool in_flight = idle_.size() + resting_.size() < slots_.size();
    double nap = std::min(next_start, next_tick) - now;
    if (in_flight) {
      const double wait = std::min(next_start - kCoarseness, next_tick) - now;
      if (Call* call = caller_.Await(wait)) return static_cast<Slot*>(call);
      nap = wait > 0 ? 0 : std::min(nap, kNap);
    }
    caller_.Rest(nap);
    return nullptr;
  }

  // Counts what the call settled, and keeps the rest for another try.
  void Finish(Slot& slot) {
    const double now = Now();
    const std::vector<Answer> answers = caller_.AnswersTo(slot);
    std::vector<Operation> again;
    for (size_t i = 0; i < slot.operations.size(); ++i) {
      Operation& operation = slot.operations[i];
      const Answer& answer = answers[i];
      const grpc::StatusCode code = answer.status.error_code();
      if (LeavesDoubt(code)) daemons_.PassOver(*slot.daemon);
      if (answer.status.ok()) {
        last_answer_ = now;
        CountAnswer(operation, answer, slot, now);
      } else if (ShouldRetry(operation, answer.status, slot, now)) {
        ++tally_.retries_by_code[NameOf(code)];
        operation.in_doubt |= LeavesDoubt(code);
        again.push_back(std::move(operation));
      } else {
        CountFailure(operation, NameOf(code), slot.daemon->Explain(answer.status));
      }
    }
    slot.operations.clear();
    if (again.empty()) return idle_.push_back(&slot);
    slot.operations = std::move(again);
    resting_.emplace(now + slot.backoff, &slot);
    slot.backoff = std::min(2 * slot.backoff, kLongestBackoff);
  }

  // Also ends the run, if the failure calls for that.
  bool ShouldRetry(const Operation& operation, const grpc::Status& status, Slot& slot, double now) {
    if (!tally_.gave_up.ok()) return false;
    const grpc::StatusCode code = status.error_code();
    const bool must_settle =
        LeavesDoubt(code) || (MayFitLater(code) && (operation.is_release() || operation.in_doubt));
    // The last try is short, so its running out of time says less than the fault before it.
    if (must_settle && (code != grpc::DEADLINE_EXCEEDED || slot.fault.ok())) {
      slot.fault = status;
      slot.at_fault = slot.daemon;
    }
    if (must_settle && Patience(slot, now) > 0) return true;
    if (must_settle) {
      tally_.gave_up = WithContext(slot.at_fault->Explain(slot.fault),
                                   absl::StrCat("gave up after ", options_.timeout_seconds, " s"));
    } else if (DoomsEveryCall(code)) {
      tally_.gave_up = slot.daemon->Explain(status);
    }
    return false;
  }

  Outcomes& OutcomesOf(const Operation& operation) {
    return operation.is_release() ? tally_.releases : tally_.requests;
  }

  void CountAnswer(const Operation& operation, const Answer& answer, const Slot& slot, double now) {
    if (!answer.serving) {
      return CountFailure(
          operation, "NOT_SERVING",
          absl::UnavailableError(absl::StrCat("the daemon at ", slot.daemon->target(),
                                              " is not serving; see its log")));
    }
    OutcomesOf(operation).latency.Add(now - operation.due);
    if (!answer.placed.empty()) CountCircuit(operation, answer.placed);
    if (!answer.blocked) return;
    ++tally_.blocked;
    ++tally_.blocked_by_reason[*answer.blocked];
    schedule_.Settle(operation.number, {});
  }

  void CountCircuit(const Operation& operation, absl::Span<const Placement> lightpaths) {
    ++tally_.placed;
    LightpathIds ids;
    for (const Placement& lightpath : lightpaths) {
      ++tally_.placed_lightpaths;
      tally_.hops += lightpath.hops;
      tally_.conversions += lightpath.conversions;
      ids.emplace_back(lightpath.id);
    }
    schedule_.Settle(operation.number, std::move(ids));
    OfferExample(lightpaths.front());
  }

  void OfferExample(const Placement& placed) {
    std::optional<v1::Lightpath>& example = tally_.example;
    if (example && example->conversions() > 0) return;
    if (example && placed.conversions == 0 && placed.hops <= example->hops()) return;
    if (!example.emplace().ParseFromString(std::string(placed.lightpath))) example.reset();
  }

  void CountFailure(const Operation& operation, const std::string& code, const absl::Status& why) {
    Outcomes& outcomes = OutcomesOf(operation);
    ++outcomes.failed;
    ++outcomes.failed_by_code[code];
    tally_.first_failure.Update(why);
    if (!operation.is_release()) schedule_.Settle(operation.number, {});
  }

  Daemons& daemons_;
  const DriverOptions& options_;
  Schedule& schedule_;
  Caller caller_;
  std::vector<Slot> slots_;
  std::vector<Slot*> idle_;
  std::multimap<double, Slot*> resting_;  // By the time of the next try.
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double last_answer_ = 0;
  Tally tally_;
};

}  // namespace

Tally Drive(Daemons& daemons, const DriverOptions& options, Schedule& schedule,
            const KeepGoing& keep_going) {
  return Driver(daemons, options, schedule).Run(keep_going);
}

}  // namespace bandway
