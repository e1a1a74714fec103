#include "server/rpc/service.h"

#include <grpc/grpc_security_constants.h>

#include <atomic>
#include <future>
#include <utility>

#include "absl/strings/str_cat.h"
#include "bandway/v1/service.grpc.pb.h"
#include "core/base/status.h"
#include "server/engine/batch.h"
#include "server/engine/closure_job.h"
#include "server/engine/reads.h"
#include "server/engine/replies.h"
#include "server/engine/requests.h"
#include "server/engine/snapshot_encoder.h"
#include "server/engine/watch.h"
#include "server/rpc/arena_allocator.h"
#include "server/rpc/threaded_stream.h"

namespace bandway {
namespace {

using Clock = std::chrono::steady_clock;
using Context = grpc::CallbackServerContext;
using Reactor = grpc::ServerUnaryReactor;

Clock::time_point DeadlineOf(const Context& context) {
  const auto left = context.deadline() - std::chrono::system_clock::now();
  return left > std::chrono::years(1) ? Clock::time_point::max() : Clock::now() + left;
}

// One call, from its arrival to its answer.
struct Rpc {
  // Counts the call, and gives the status to end it with.
  absl::Status Ended(absl::Status status) const {
    metrics->CountRpc(method, status.code(), Clock::now() - arrival);
    return status;
  }
  Reactor* End(const absl::Status& status) const {
    reactor->Finish(ToGrpc(Ended(status)));
    return reactor;
  }

  Metrics* metrics;
  const char* method;
  Context* context;
  Reactor* reactor = nullptr;  // Of a unary call.
  Clock::time_point arrival = Clock::now();
};

class Service final : public v1::PathComputationService::CallbackService {
 public:
  Service(Engine& engine, Feed& feed, Metrics& metrics, ServiceOptions options)
      : engine_(engine), feed_(feed), metrics_(metrics), options_(std::move(options)) {
    SetMessageAllocatorFor_ComputeLightpath(&compute_allocator_);
    SetMessageAllocatorFor_Release(&release_allocator_);
    SetMessageAllocatorFor_Batch(&batch_allocator_);
  }

  Reactor* ComputeLightpath(Context* context, const v1::ComputeLightpathRequest* request,
                            v1::ComputeLightpathResponse* reply) override {
    return ServeWrite(Begin("ComputeLightpath", context), request, reply);
  }

  Reactor* Release(Context* context, const v1::ReleaseRequest* request,
                   v1::ReleaseResponse* reply) override {
    return ServeWrite(Begin("Release", context), request, reply);
  }

  Reactor* SetLinkState(Context* context, const v1::SetLinkStateRequest* request,
                        v1::SetLinkStateResponse* reply) override {
    return ServeWrite(Begin("SetLinkState", context), request, reply);
  }

  Reactor* Reroute(Context* context, const v1::RerouteRequest* request,
                   v1::RerouteResponse* reply) override {
    return ServeWrite(Begin("Reroute", context), request, reply);
  }

  Reactor* UpdateNetwork(Context* context, const v1::UpdateNetworkRequest* request,
                         v1::UpdateNetworkResponse* reply) override {
    return ServeWrite(Begin("UpdateNetwork", context), request, reply);
  }

  Reactor* AdoptLightpaths(Context* context, const v1::AdoptLightpathsRequest* request,
                           v1::AdoptLightpathsResponse* reply) override {
    return ServeWrite(Begin("AdoptLightpaths", context), request, reply);
  }

  Reactor* Batch(Context* context, const v1::BatchRequest* request,
                 v1::BatchResponse* reply) override {
    const Rpc rpc = Begin("Batch", context);
    if (const absl::Status shape = CheckShape(*request); !shape.ok()) return rpc.End(shape);
    bandway::Batch batch(*request);
    const int weight = batch.weight();
    Submit(
        rpc, weight,
        [batch = std::move(batch), call = Call{CallerOf(*context)}](Solver& solver) mutable {
          batch.Solve(solver, call);
          return absl::StatusOr<const bandway::Batch*>(&batch);
        },
        [rpc, reply](const absl::StatusOr<const bandway::Batch*>& solved) {
          if (solved.ok()) (*solved)->ToReply(*reply);
          rpc.End(solved.status());
        });
    return rpc.reactor;
  }

  Reactor* GetLightpath(Context* context, const v1::GetLightpathRequest* request,
                        v1::GetLightpathResponse* reply) override {
    return ServeRead(Begin("GetLightpath", context), request, reply);
  }

  Reactor* GetStatus(Context* context, const v1::GetStatusRequest* request,
                     v1::GetStatusResponse* reply) override {
    reply->set_storage(options_.storage);
    reply->set_queue_depth(engine_.queue_depth());
    reply->set_queue_limit(engine_.queue_limit());
    reply->set_caller(CallerOf(*context));
    return ServeRead(Begin("GetStatus", context), request, reply);
  }

  grpc::ServerWriteReactor<v1::SnapshotResponse>* Snapshot(
      Context* context, const v1::SnapshotRequest* request) override {
    const Rpc rpc = {&metrics_, "Snapshot", context};
    return ServeStream<v1::SnapshotResponse>(
        rpc, CheckShape(*request), snapshots_, options_.snapshot_limit, "snapshots are being sent",
        [this, rpc, request](auto& stream) { return SendSnapshot(rpc, *request, stream); });
  }

  grpc::ServerWriteReactor<v1::WatchResponse>* Watch(Context* context,
                                                     const v1::WatchRequest* request) override {
    const Rpc rpc = {&metrics_, "Watch", context};
    absl::Status admission = CheckShape(*request);
    admission.Update(engine_.health());
    return ServeStream<v1::WatchResponse>(
        rpc, admission, watches_, options_.watch_limit, "watches are open",
        [this, rpc, context, request](auto& stream) {
          BANDWAY_RETURN_IF_ERROR(ConfirmStateIsCurrent(rpc));
          metrics_.CountWatchers(1);
          absl::Status status = RunWatch(
              feed_, *request, [&](const v1::WatchResponse& event) { return stream.Send(event); },
              [&] { return context->IsCancelled(); });
          metrics_.CountWatchers(-1);
          return status;
        });
  }

 private:
  template <typename Message, typename Body>
  grpc::ServerWriteReactor<Message>* ServeStream(const Rpc& rpc, absl::Status admission,
                                                 std::atomic<int>& open, int limit,
                                                 const char* what_is_open, Body body) {
    if (admission.ok() && ++open > limit) {
      --open;
      admission = absl::ResourceExhaustedError(
          absl::StrCat(limit, " ", what_is_open, ", which is the limit; retry later"));
    }
    if (!admission.ok()) return new RefusedStream<Message>(rpc.Ended(admission));
    return new ThreadedStream<Message>(*rpc.context, options_.stream_patience,
                                       [rpc, &open, body](ThreadedStream<Message>& stream) {
                                         const absl::Status status = body(stream);
                                         --open;
                                         return rpc.Ended(status);
                                       });
  }

  Rpc Begin(const char* method, Context* context) {
    return {&metrics_, method, context, context->DefaultReactor()};
  }

  std::string CallerOf(const Context& context) const {
    if (!options_.has_client_certificates) return "anonymous";
    const auto authentication = context.auth_context();
    const auto names = authentication->FindPropertyValues(GRPC_X509_CN_PROPERTY_NAME);
    BANDWAY_CHECK(!names.empty());  // The gate lets nobody else through.
    return {names.front().data(), names.front().size()};
  }

  template <typename Solve, typename Done>
  void Submit(const Rpc& rpc, int weight, Solve solve, Done finish) {
    std::unique_ptr<Job> job = MakeJob(std::move(solve), std::move(finish));
    job->weight = weight;
    job->deadline = DeadlineOf(*rpc.context);
    engine_.Submit(std::move(job));
  }

  template <typename Request, typename Reply>
  Reactor* ServeWrite(const Rpc& rpc, const Request* request, Reply* reply) {
    if (const absl::Status shape = CheckShape(*request); !shape.ok()) return rpc.End(shape);
    Submit(
        rpc, WeightOf(*request),
        [request, call = Call{CallerOf(*rpc.context)}](Solver& solver) mutable {
          return solver.Write(*request, call);
        },
        [rpc, reply](const WriteResult& result) {
          if (result.ok()) ToReply(**result, *reply);
          rpc.End(result.status());
        });
    return rpc.reactor;
  }

  template <typename Request, typename Reply>
  Reactor* ServeRead(const Rpc& rpc, const Request* request, Reply* reply) {
    if (const absl::Status shape = CheckShape(*request); !shape.ok()) return rpc.End(shape);
    Submit(
        rpc, 1, [request, reply](Solver& solver) { return Read(solver, *request, *reply); },
        [rpc](const absl::Status& status) { rpc.End(status); });
    return rpc.reactor;
  }

  // Only the store can tell a leader that it has been deposed, and every job asks it.
  absl::Status ConfirmStateIsCurrent(const Rpc& rpc) {
    std::promise<absl::Status> promise;
    std::future<absl::Status> future = promise.get_future();
    Submit(
        rpc, 1, [](Solver&) { return absl::OkStatus(); },
        [promise = std::move(promise)](const absl::Status& status) mutable {
          promise.set_value(status);
        });
    return future.get();
  }

  absl::Status SendSnapshot(const Rpc& rpc, const v1::SnapshotRequest& request,
                            ThreadedStream<v1::SnapshotResponse>& stream) {
    using Frozen = absl::StatusOr<std::pair<FrozenState, Revision>>;
    std::promise<Frozen> promise;
    std::future<Frozen> future = promise.get_future();
    Submit(
        rpc, 1,
        [](Solver& solver) {
          return Frozen(
              std::pair(solver.state().Freeze(), Revision{solver.epoch(), solver.revision()}));
        },
        [promise = std::move(promise)](Frozen frozen) mutable {
          promise.set_value(std::move(frozen));
        });
    BANDWAY_ASSIGN_OR_RETURN(const auto frozen, future.get());
    return EncodeSnapshot(frozen.first, frozen.second, request,
                          [&](const v1::SnapshotResponse& chunk) { return stream.Send(chunk); });
  }

  Engine& engine_;
  Feed& feed_;
  Metrics& metrics_;
  const ServiceOptions options_;
  ArenaAllocator<v1::ComputeLightpathRequest, v1::ComputeLightpathResponse> compute_allocator_;
  ArenaAllocator<v1::ReleaseRequest, v1::ReleaseResponse> release_allocator_;
  ArenaAllocator<v1::BatchRequest, v1::BatchResponse> batch_allocator_;
  std::atomic<int> snapshots_ = 0;
  std::atomic<int> watches_ = 0;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeService(Engine& engine, Feed& feed, Metrics& metrics,
                                           ServiceOptions options) {
  return std::make_unique<Service>(engine, feed, metrics, std::move(options));
}

}  // namespace bandway
