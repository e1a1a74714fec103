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
#include "server/rpc/threaded_stream.h"
#include "server/rpc/wire.h"

namespace bandway {
namespace {

using Clock = std::chrono::steady_clock;
using Context = grpc::CallbackServerContext;
using Reactor = grpc::ServerUnaryReactor;
using Bytes = grpc::ByteBuffer;
using Api = v1::PathComputationService;

// Every method takes and gives bytes. Most replies are then never built as messages, and a request
// that does not parse is told so, where gRPC would answer UNIMPLEMENTED.
using RawService = Api::WithRawCallbackMethod_ComputeLightpath<Api::WithRawCallbackMethod_Release<
    Api::WithRawCallbackMethod_Batch<Api::WithRawCallbackMethod_GetLightpath<
        Api::WithRawCallbackMethod_Snapshot<Api::WithRawCallbackMethod_GetStatus<
            Api::WithRawCallbackMethod_Watch<Api::WithRawCallbackMethod_SetLinkState<
                Api::WithRawCallbackMethod_Reroute<Api::WithRawCallbackMethod_UpdateNetwork<
                    Api::WithRawCallbackMethod_AdoptLightpaths<Api::Service>>>>>>>>>>>;

Clock::time_point DeadlineOf(const Context& context) {
  const auto left = context.deadline() - std::chrono::system_clock::now();
  return left > std::chrono::years(1) ? Clock::time_point::max() : Clock::now() + left;
}

std::string ReplyTo(const Outcome& outcome) {
  constexpr size_t kTypicalBytes = 1'024;
  std::string reply;
  reply.reserve(kTypicalBytes);
  AppendReply(outcome, reply);
  return reply;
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
  void Answer(const std::string& wire) const {
    *reply = ToBuffer(wire);
    End(absl::OkStatus());
  }

  Metrics* metrics;
  const char* method;
  Context* context;
  Reactor* reactor = nullptr;  // Of a unary call.
  Bytes* reply = nullptr;      // Likewise.
  Clock::time_point arrival = Clock::now();
};

class Service final : public RawService {
 public:
  Service(Engine& engine, Feed& feed, Metrics& metrics, ServiceOptions options)
      : engine_(engine), feed_(feed), metrics_(metrics), options_(std::move(options)) {}

  Reactor* ComputeLightpath(Context* context, const Bytes* request, Bytes* reply) override {
    return ServeWrite<v1::ComputeLightpathRequest>(Begin("ComputeLightpath", context, reply),
                                                   *request);
  }

  Reactor* Release(Context* context, const Bytes* request, Bytes* reply) override {
    return ServeWrite<v1::ReleaseRequest>(Begin("Release", context, reply), *request);
  }

  Reactor* SetLinkState(Context* context, const Bytes* request, Bytes* reply) override {
    return ServeWrite<v1::SetLinkStateRequest>(Begin("SetLinkState", context, reply), *request);
  }

  Reactor* Reroute(Context* context, const Bytes* request, Bytes* reply) override {
    return ServeWrite<v1::RerouteRequest>(Begin("Reroute", context, reply), *request);
  }

  Reactor* UpdateNetwork(Context* context, const Bytes* request, Bytes* reply) override {
    return ServeWrite<v1::UpdateNetworkRequest>(Begin("UpdateNetwork", context, reply), *request);
  }

  Reactor* AdoptLightpaths(Context* context, const Bytes* request, Bytes* reply) override {
    return ServeWrite<v1::AdoptLightpathsRequest>(Begin("AdoptLightpaths", context, reply),
                                                  *request);
  }

  Reactor* Batch(Context* context, const Bytes* bytes, Bytes* reply) override {
    const Rpc rpc = Begin("Batch", context, reply);
    const auto request = ParseRequest<v1::BatchRequest>(*bytes);
    if (!request.ok()) return rpc.End(request.status());
    bandway::Batch batch(**request);
    const int weight = batch.weight();
    Submit(
        rpc, weight,
        [batch = std::move(batch), call = Call{CallerOf(*context)}](Solver& solver) mutable {
          batch.Solve(solver, call);
          return absl::StatusOr<const bandway::Batch*>(&batch);
        },
        [rpc, kept_for_batch = *request](const absl::StatusOr<const bandway::Batch*>& solved) {
          if (solved.ok()) return rpc.Answer((*solved)->Reply());
          rpc.End(solved.status());
        });
    return rpc.reactor;
  }

  Reactor* GetLightpath(Context* context, const Bytes* request, Bytes* reply) override {
    return ServeRead<v1::GetLightpathRequest>(Begin("GetLightpath", context, reply), *request,
                                              v1::GetLightpathResponse());
  }

  Reactor* GetStatus(Context* context, const Bytes* request, Bytes* reply) override {
    v1::GetStatusResponse status;
    status.set_storage(options_.storage);
    status.set_queue_depth(engine_.queue_depth());
    status.set_queue_limit(engine_.queue_limit());
    status.set_caller(CallerOf(*context));
    return ServeRead<v1::GetStatusRequest>(Begin("GetStatus", context, reply), *request,
                                           std::move(status));
  }

  StreamReactor* Snapshot(Context* context, const Bytes* bytes) override {
    const Rpc rpc = {&metrics_, "Snapshot", context};
    const auto request = ParseRequest<v1::SnapshotRequest>(*bytes);
    return ServeStream(rpc, request.status(), snapshots_, options_.snapshot_limit,
                       "snapshots are being sent", [this, rpc, request](ThreadedStream& stream) {
                         return SendSnapshot(rpc, **request, stream);
                       });
  }

  StreamReactor* Watch(Context* context, const Bytes* bytes) override {
    const Rpc rpc = {&metrics_, "Watch", context};
    const auto request = ParseRequest<v1::WatchRequest>(*bytes);
    return ServeStream(rpc, request.ok() ? engine_.health() : request.status(), watches_,
                       options_.watch_limit, "watches are open",
                       [this, rpc, request](ThreadedStream& stream) {
                         return SendChanges(rpc, **request, stream);
                       });
  }

 private:
  StreamReactor* ServeStream(const Rpc& rpc, absl::Status admission, std::atomic<int>& open,
                             int limit, const char* what_is_open,
                             const ThreadedStream::Body& body) {
    if (admission.ok() && ++open > limit) {
      --open;
      admission = absl::ResourceExhaustedError(
          absl::StrCat(limit, " ", what_is_open, ", which is the limit; retry later"));
    }
    if (!admission.ok()) return new RefusedStream(rpc.Ended(admission));
    return new ThreadedStream(*rpc.context, options_.stream_patience,
                              [rpc, &open, body](ThreadedStream& stream) {
                                const absl::Status status = body(stream);
                                --open;
                                return rpc.Ended(status);
                              });
  }

  Rpc Begin(const char* method, Context* context, Bytes* reply) {
    return {&metrics_, method, context, context->DefaultReactor(), reply};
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

  template <typename Request>
  Reactor* ServeWrite(const Rpc& rpc, const Bytes& bytes) {
    const auto request = ParseRequest<Request>(bytes);
    if (!request.ok()) return rpc.End(request.status());
    Submit(
        rpc, WeightOf(**request),
        [request = *request, call = Call{CallerOf(*rpc.context)}](Solver& solver) mutable {
          return solver.Write(*request, call);
        },
        [rpc](const WriteResult& result) {
          if (result.ok()) return rpc.Answer(ReplyTo(**result));
          rpc.End(result.status());
        });
    return rpc.reactor;
  }

  template <typename Request, typename Reply>
  Reactor* ServeRead(const Rpc& rpc, const Bytes& bytes, Reply reply) {
    const auto request = ParseRequest<Request>(bytes);
    if (!request.ok()) return rpc.End(request.status());
    Submit(
        rpc, 1,
        [request = *request,
         reply = std::move(reply)](Solver& solver) mutable -> absl::StatusOr<const Reply*> {
          BANDWAY_RETURN_IF_ERROR(Read(solver, *request, reply));
          return &reply;
        },
        [rpc](const absl::StatusOr<const Reply*>& read) {
          if (read.ok()) return rpc.Answer((*read)->SerializeAsString());
          rpc.End(read.status());
        });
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

  absl::Status SendChanges(const Rpc& rpc, const v1::WatchRequest& request,
                           ThreadedStream& stream) {
    BANDWAY_RETURN_IF_ERROR(ConfirmStateIsCurrent(rpc));
    metrics_.CountWatchers(1);
    absl::Status status = RunWatch(
        feed_, request, [&](const v1::WatchResponse& event) { return stream.Send(event); },
        [&] { return rpc.context->IsCancelled(); });
    metrics_.CountWatchers(-1);
    return status;
  }

  absl::Status SendSnapshot(const Rpc& rpc, const v1::SnapshotRequest& request,
                            ThreadedStream& stream) {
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
  std::atomic<int> snapshots_ = 0;
  std::atomic<int> watches_ = 0;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeService(Engine& engine, Feed& feed, Metrics& metrics,
                                           ServiceOptions options) {
  return std::make_unique<Service>(engine, feed, metrics, std::move(options));
}

}  // namespace bandway
