#include "tests/server/rig.h"

#include <cstdlib>
#include <filesystem>
#include <utility>

#include "core/base/status.h"
#include "server/engine/batch.h"
#include "server/engine/closure_job.h"
#include "server/engine/snapshot_encoder.h"

namespace bandway::test {
namespace {

class BatchJob final : public Job {
 public:
  explicit BatchJob(v1::BatchRequest request) : request_(std::move(request)), batch_(request_) {
    weight = batch_.weight();
  }

  void Run(Solver& solver) override {
    Call call = {"test"};
    batch_.Solve(solver, call);
  }

  void Finish(const absl::Status& status) override {
    v1::BatchResponse response;
    if (status.ok()) BANDWAY_CHECK(response.ParseFromString(batch_.Reply()));
    reply.set_value(status.ok() ? Rig::Reply(std::move(response)) : status);
  }

  std::promise<Rig::Reply> reply;

 private:
  v1::BatchRequest request_;
  Batch batch_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Rig>> Rig::Start(std::unique_ptr<Store> store,
                                                std::shared_ptr<const Network> network,
                                                const RigOptions& options) {
  BANDWAY_ASSIGN_OR_RETURN(StoreContents contents,
                           Recover(*store, {std::move(network)}, /*clock=*/1'000));
  auto rig = std::make_unique<Rig>();
  rig->store_ = std::move(store);
  rig->engine_ = std::make_unique<Engine>(
      std::make_unique<Solver>(std::move(contents), options.request_id_limit), *rig->store_,
      options.queue_limit, options.observers);
  return rig;
}

std::future<Rig::Reply> Rig::Send(const std::vector<v1::BatchOperation>& operations,
                                  Clock::time_point deadline) {
  v1::BatchRequest request;
  request.mutable_operations()->Add(operations.begin(), operations.end());
  auto job = std::make_unique<BatchJob>(std::move(request));
  job->deadline = deadline;
  std::future<Reply> reply = job->reply.get_future();
  engine_->Submit(std::move(job));
  return reply;
}

absl::StatusOr<v1::SnapshotResponse> Rig::Snapshot() {
  using Frozen = absl::StatusOr<std::pair<FrozenState, Revision>>;
  std::promise<Frozen> promise;
  std::future<Frozen> future = promise.get_future();
  engine_->Submit(MakeJob(
      [](Solver& solver) {
        return Frozen(
            std::pair(solver.state().Freeze(), Revision{solver.epoch(), solver.revision()}));
      },
      [promise = std::move(promise)](Frozen frozen) mutable {
        promise.set_value(std::move(frozen));
      }));
  BANDWAY_ASSIGN_OR_RETURN(const auto frozen, future.get());
  v1::SnapshotResponse merged;
  BANDWAY_RETURN_IF_ERROR(
      EncodeSnapshot(frozen.first, frozen.second, {}, [&](const v1::SnapshotResponse& chunk) {
        merged.MergeFrom(chunk);
        return absl::OkStatus();
      }));
  return merged;
}

v1::BatchOperation Compute(const std::string& source, const std::string& destination,
                           const std::string& request_id, int count) {
  v1::BatchOperation operation;
  v1::ComputeLightpathRequest& request = *operation.mutable_compute();
  request.set_source(source);
  request.set_destination(destination);
  request.set_request_id(request_id);
  request.set_count(count);
  return operation;
}

v1::BatchOperation Release(const std::vector<std::string>& ids, const std::string& request_id) {
  v1::BatchOperation operation;
  for (const std::string& id : ids) operation.mutable_release()->add_lightpath_ids(id);
  operation.mutable_release()->set_request_id(request_id);
  return operation;
}

TemporaryDirectory::TemporaryDirectory() : path_("/dev/shm/bandway-XXXXXX") {
  if (::mkdtemp(path_.data()) != nullptr) return;
  path_ = std::filesystem::temp_directory_path() / "bandway-XXXXXX";
  BANDWAY_CHECK(::mkdtemp(path_.data()) != nullptr);
}

TemporaryDirectory::~TemporaryDirectory() { std::filesystem::remove_all(path_); }

}  // namespace bandway::test
