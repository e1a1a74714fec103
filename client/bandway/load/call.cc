#include "client/bandway/load/call.h"

#include <chrono>
#include <random>
#include <thread>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace bandway {
namespace {

std::string NewIdPrefix() {
  std::random_device random;
  return absl::StrFormat("load-%08x%08x-", random(), random());
}

gpr_timespec After(double seconds) {
  if (seconds <= 0) return gpr_inf_past(GPR_CLOCK_MONOTONIC);
  return gpr_time_add(gpr_now(GPR_CLOCK_MONOTONIC),
                      gpr_time_from_micros(static_cast<int64_t>(seconds * 1e6), GPR_TIMESPAN));
}

}  // namespace

Caller::Caller(const Daemons& daemons, const DriverOptions& options)
    : daemons_(daemons), options_(options), id_prefix_(NewIdPrefix()) {}

void Caller::Write(const Operation& operation, v1::ComputeLightpathRequest& request) const {
  request.set_source(options_.node_names[operation.pair.source.value()]);
  request.set_destination(options_.node_names[operation.pair.destination.value()]);
  request.set_label(options_.label);
  request.set_policy(options_.policy);
  request.clear_request_id();
  absl::StrAppend(request.mutable_request_id(), id_prefix_, "c", operation.number);
}

void Caller::Write(const Operation& operation, v1::ReleaseRequest& request) const {
  request.Clear();
  request.add_lightpath_ids(operation.lightpath_id);
  absl::StrAppend(request.mutable_request_id(), id_prefix_, "r", operation.number);
}

void Caller::Start(Call& call, double timeout_seconds) {
  call.daemon = &daemons_.current();
  Stubs& stubs = stubs_.try_emplace(call.daemon, call.daemon->channel()).first->second;
  grpc::ClientContext* context = &call.context.emplace();
  context->set_deadline(After(timeout_seconds));
  // The reader lives in the call's arena, so it need not be kept.
  const auto start = [&call](auto reader, auto& reply) {
    reader->StartCall();
    reader->Finish(&reply, &call.status, &call);
  };
  if (options_.ping) {
    start(stubs.health.PrepareUnaryCall(context, health_method_, {}, &queue_), call.health);
  } else if (options_.batch > 1) {
    batch_.Clear();
    for (const Operation& operation : call.operations) {
      v1::BatchOperation& step = *batch_.add_operations();
      operation.is_release() ? Write(operation, *step.mutable_release())
                             : Write(operation, *step.mutable_compute());
    }
    google::protobuf::ArenaOptions blocks;
    blocks.start_block_size = blocks.max_block_size = size_t{64} << 10;
    call.batch =
        google::protobuf::Arena::CreateMessage<v1::BatchResponse>(&call.arena.emplace(blocks));
    start(stubs.api.PrepareAsyncBatch(context, batch_, &queue_), *call.batch);
  } else if (const Operation& operation = call.operations.front(); operation.is_release()) {
    Write(operation, release_);
    start(stubs.api.PrepareAsyncRelease(context, release_, &queue_), call.release);
  } else {
    Write(operation, compute_);
    start(stubs.api.PrepareAsyncComputeLightpath(context, compute_, &queue_), call.compute);
  }
}

Call* Caller::Await(double seconds) {
  void* tag = nullptr;
  bool ok = false;
  const bool ended =
      queue_.AsyncNext(&tag, &ok, After(seconds)) == grpc::CompletionQueue::GOT_EVENT;
  return ended ? static_cast<Call*>(tag) : nullptr;
}

void Caller::Rest(double seconds) {
  if (seconds <= 0) return;
  grpc::Channel& channel = *daemons_.current().channel();
  const grpc_connectivity_state state = channel.GetState(/*try_to_connect=*/true);
  if (state == GRPC_CHANNEL_READY) {
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
  } else {
    channel.WaitForStateChange(state, After(seconds));
  }
}

Result Caller::ResultOf(const Call& call, size_t index) const {
  if (!call.status.ok()) return {call.status};
  if (options_.ping) {
    const bool serving = call.health.value() == kHealthServing;
    if (!serving && daemons_.several()) return {{grpc::UNAVAILABLE, "it is not serving"}};
    return {.serving = serving};
  }
  const bool is_release = call.operations[index].is_release();
  if (options_.batch == 1) return {.compute = is_release ? nullptr : &call.compute};

  if (call.batch->results_size() != std::ssize(call.operations)) {
    return {{grpc::INTERNAL, "the reply to a batch does not have one result for each operation"}};
  }
  const v1::BatchResult& result = call.batch->results(static_cast<int>(index));
  if (!result.has_error()) return {.compute = is_release ? nullptr : &result.compute()};
  const int code = result.error().code();
  const bool is_error_code = code > grpc::OK && code <= grpc::UNAUTHENTICATED;
  return {{is_error_code ? static_cast<grpc::StatusCode>(code) : grpc::UNKNOWN,
           result.error().message()}};
}

}  // namespace bandway
