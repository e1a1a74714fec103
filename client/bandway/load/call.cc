#include "client/bandway/load/call.h"

#include <chrono>
#include <random>
#include <thread>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "bandway/v1/service.grpc.pb.h"
#include "proto/terms_mapping.h"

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
  const Network& network = *options_.network;
  const auto& [kind, priority, label] = *operation.terms;
  request.set_source(network.node(operation.pair.source).name);
  request.set_destination(network.node(operation.pair.destination).name);
  request.set_label(label);
  request.set_priority(priority);
  request.set_policy(options_.policy ? ToProto(*options_.policy) : v1::POLICY_UNSPECIFIED);
  request.set_protection(ToProto(kind.protection));
  request.set_bidirectional(kind.is_duplex());
  request.set_symmetric(kind.symmetric);
  if (network.signal()) request.set_mode(network.signal()->mode(kind.mode).name);
  request.clear_request_id();
  absl::StrAppend(request.mutable_request_id(), id_prefix_, "c", operation.number);
}

void Caller::Write(const Operation& operation, v1::ReleaseRequest& request) const {
  request.Clear();
  for (const std::string& id : operation.lightpath_ids) request.add_lightpath_ids(id);
  absl::StrAppend(request.mutable_request_id(), id_prefix_, "r", operation.number);
}

std::string Caller::MethodNamed(const char* name) {
  return absl::StrCat("/", v1::PathComputationService::service_full_name(), "/", name);
}

std::pair<const std::string&, const google::protobuf::MessageLite&> Caller::Prepare(
    const Call& call) {
  if (options_.ping) return {health_method_, ping_};
  if (options_.batch > 1) {
    batch_.Clear();
    for (const Operation& operation : call.operations) {
      v1::BatchOperation& step = *batch_.add_operations();
      operation.is_release() ? Write(operation, *step.mutable_release())
                             : Write(operation, *step.mutable_compute());
    }
    return {batch_method_, batch_};
  }
  const Operation& operation = call.operations.front();
  if (operation.is_release()) {
    Write(operation, release_);
    return {release_method_, release_};
  }
  Write(operation, compute_);
  return {compute_method_, compute_};
}

void Caller::Start(Call& call, double timeout_seconds) {
  call.daemon = &daemons_.current();
  call.context.emplace().set_deadline(After(timeout_seconds));
  const auto [method, request] = Prepare(call);
  grpc::TemplatedGenericStub<google::protobuf::MessageLite, grpc::ByteBuffer> stub(
      call.daemon->channel());
  // The reader lives in the call's arena, so it need not be kept.
  const auto reader = stub.PrepareUnaryCall(&*call.context, method, request, &queue_);
  reader->StartCall();
  reader->Finish(&call.reply, &call.status, &call);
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
  const std::shared_ptr<grpc::Channel> channel = daemons_.current().channel();
  const grpc_connectivity_state state = channel->GetState(/*try_to_connect=*/true);
  if (state == GRPC_CHANNEL_READY) {
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
  } else {
    channel->WaitForStateChange(state, After(seconds));
  }
}

std::vector<Answer> Caller::AnswersTo(const Call& call) {
  const size_t count = call.operations.size();
  const grpc::Status status =
      call.status.ok() ? call.reply.DumpToSingleSlice(&reply_) : call.status;
  if (!status.ok()) return {count, {status}};
  const std::string_view reply(reinterpret_cast<const char*>(reply_.begin()), reply_.size());
  if (options_.ping) {
    const Answer answer = ReadHealthReply(reply);
    if (!answer.serving && daemons_.several()) {
      return {Answer{{grpc::UNAVAILABLE, "it is not serving"}}};
    }
    return {answer};
  }
  if (options_.batch > 1) return ReadBatchReply(reply, count);
  return {call.operations.front().is_release() ? Answer() : ReadComputeReply(reply)};
}

}  // namespace bandway
