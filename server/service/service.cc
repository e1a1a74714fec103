#include "server/service/service.h"

#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"

namespace bandway {

// One call, from its arrival to its answer.
class Service::Admitted {
 public:
  Admitted(Service& service, const Method& method, Exchange& exchange)
      : service(service), method(method), exchange(exchange) {}

  absl::Status Admit() {
    BANDWAY_ASSIGN_OR_RETURN(caller,
                             service.Authorize(exchange.identity, method.name, method.role));
    request.reset(method.prototype->New());
    if (exchange.Read(*request)) return method.check(*request);
    return absl::InvalidArgumentError(absl::StrCat("the request is not a ", request->GetTypeName(),
                                                   ", or has text that is not UTF-8"));
  }

  void Submit(std::unique_ptr<Job> job) const {
    job->weight = method.weight(*request);
    job->urgency = method.urgency(*request);
    job->deadline = exchange.deadline;
    job->is_cancelled = &exchange.is_cancelled;
    service.engine_.Submit(std::move(job));
  }

  void End(const absl::Status& status, std::string reply = {}) const {
    service.options_.observer->CountRpc(method.name, status.code(), Engine::Clock::now() - arrival);
    exchange.Finish(status, std::move(reply));
  }

  Service& service;
  const Method& method;
  Exchange& exchange;
  Engine::Clock::time_point arrival = Engine::Clock::now();
  std::string caller;
  std::unique_ptr<Method::Message> request;
};

class Service::UnaryJob final : public Job {
 public:
  explicit UnaryJob(Admitted admitted) : call(std::move(admitted)) {}

  void Run(Solver& solver) override {
    Turn turn = {solver,
                 {call.caller, call.arrival},
                 call.service.options_,
                 places_ahead,
                 call.service.engine_.queue_limit()};
    answer_ = call.method.answer(*call.request, turn);
  }

  void Finish(const absl::Status& status) override {
    if (status.ok() && answer_.ok()) return call.End(status, (*answer_)());
    call.End(status.ok() ? answer_.status() : status);
  }

  const Admitted call;

 private:
  Answer answer_ = std::function<std::string()>();
};

class Service::OpenCall final : public Stream {
 public:
  explicit OpenCall(const Admitted& call) : call_(call) {}

  // The reply, which is empty after a stream.
  absl::StatusOr<std::string> Run() {
    if (call_.method.long_answer) return call_.method.long_answer(*call_.request, *this);
    BANDWAY_RETURN_IF_ERROR(call_.method.stream(*call_.request, *this));
    return std::string();
  }

  absl::Status Look(absl::FunctionRef<void(const Solver&)> read) override {
    return LookThrough([this](std::unique_ptr<Job> job) { call_.Submit(std::move(job)); }, read);
  }

  absl::Status Check() override {
    if (call_.exchange.is_cancelled) return absl::CancelledError("the client left");
    return call_.service.Authorize(call_.exchange.identity, call_.method.name, call_.method.role)
        .status();
  }

  absl::Status Compute(BackgroundWork work) override {
    return RunInBackground(work, [this] {
      if (Engine::Clock::now() >= call_.exchange.deadline) {
        return absl::DeadlineExceededError("the deadline passed");
      }
      BANDWAY_RETURN_IF_ERROR(Check());
      return call_.service.engine_.health();
    });
  }

  absl::Status Send(std::string message) override {
    BANDWAY_RETURN_IF_ERROR(Check());
    return call_.exchange.Send(std::move(message));
  }

  Feed& feed() override { return call_.service.feed_; }
  CallObserver& observer() override { return *call_.service.options_.observer; }

 private:
  const Admitted& call_;
};

void Service::Serve(const Method& method, Exchange& exchange) {
  Admitted call(*this, method, exchange);
  if (const absl::Status refusal = call.Admit(); !refusal.ok()) return call.End(refusal);
  if (!method.answer) return StartLongCall(std::move(call));
  auto job = std::make_unique<UnaryJob>(std::move(call));
  const Admitted& in_job = job->call;
  in_job.Submit(std::move(job));
}

void Service::StartLongCall(Admitted call) {
  const LongCallLimit& limit = call.method.limit;
  std::unique_lock lock(mutex_);
  if (open_calls_[&call.method] == options_.*limit.most) {
    lock.unlock();
    return call.End(absl::ResourceExhaustedError(
        absl::StrCat(options_.*limit.most, " ", limit.what, ", which is the limit; retry later")));
  }
  ++open_calls_[&call.method];
  ++threads_;
  lock.unlock();
  std::thread([this, call = std::move(call)] {
    absl::StatusOr<std::string> reply = OpenCall(call).Run();
    std::unique_lock lock(mutex_);
    --open_calls_[&call.method];  // Before the client learns of the end, and comes again.
    lock.unlock();
    reply.ok() ? call.End(absl::OkStatus(), *std::move(reply)) : call.End(reply.status());
    lock.lock();
    --threads_;
    thread_ended_.notify_all();
  }).detach();
}

void Service::AwaitLongCalls() {
  std::unique_lock lock(mutex_);
  thread_ended_.wait(lock, [this] { return threads_ == 0; });
}

absl::StatusOr<std::string> Service::Authorize(const Identity& identity, absl::string_view method,
                                               Role needed) const {
  if (!options_.authorize) return "anonymous";
  return options_.authorize(identity, method, needed);
}

absl::Status Service::Screen(const Identity& identity, absl::string_view method,
                             Role needed) const {
  absl::Status verdict = Authorize(identity, method, needed).status();
  if (!verdict.ok()) options_.observer->CountRpc(method, verdict.code(), {});
  return verdict;
}

}  // namespace bandway
