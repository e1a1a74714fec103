#include "tests/server/rig.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <utility>

#include "core/base/status.h"

namespace bandway::test {
namespace {

AnyMessage EmptyReplyTo(const Message& request) {
  const auto* service = v1::BatchRequest::descriptor()->file()->service(0);
  const auto* type = service->FindMethodByName(MethodOf(request).name)->output_type();
  return AnyMessage(
      google::protobuf::MessageFactory::generated_factory()->GetPrototype(type)->New());
}

struct TestExchange final : Exchange {
  bool Read(Message& into) override { return into.ParseFromString(request); }
  absl::Status Send(std::string wire) override {
    BANDWAY_CHECK(reply->ParseFromString(wire));
    on_message(*reply);
    return absl::OkStatus();
  }
  void Finish(const absl::Status& status, std::string wire) override {
    const std::shared_ptr<Exchange> last_use = std::move(self);
    BANDWAY_CHECK(reply->ParseFromString(wire));
    done(status.ok() ? Rig::AnyReply(std::move(reply)) : status);
  }

  std::string request;
  AnyMessage reply;
  std::function<void(const Message&)> on_message;
  std::function<void(Rig::AnyReply)> done;
  std::shared_ptr<Exchange> self;
};

}  // namespace

const Method& MethodOf(const Message& request) {
  return *std::ranges::find(Methods(), request.GetDescriptor(),
                            [](const Method& it) { return it.prototype->GetDescriptor(); });
}

absl::StatusOr<std::unique_ptr<Rig>> Rig::Start(std::unique_ptr<Store> store,
                                                std::shared_ptr<const Network> network,
                                                RigOptions options) {
  BANDWAY_ASSIGN_OR_RETURN(StoreContents contents,
                           Recover(*store, {std::move(network)}, /*clock=*/1'000));
  auto rig = std::make_unique<Rig>();
  rig->store_ = std::move(store);
  rig->feed_.emplace(Revision{contents.head.ids.epoch, contents.head.revision}, 100);
  options.engine.observers.push_back(&*rig->feed_);
  rig->engine_.emplace(std::make_unique<Solver>(std::move(contents), options.request_id_limit),
                       *rig->store_, std::move(options.engine));
  options.service.observer = rig.get();
  rig->service_.emplace(*rig->engine_, *rig->feed_, std::move(options.service));
  return rig;
}

Rig::~Rig() {
  engine_->Drain();
  feed_->Close(engine_->health());
  service_->AwaitLongCalls();
}

void Rig::Serve(const Message& request, CallTerms terms, std::function<void(AnyReply)> done) {
  const auto exchange = std::make_shared<TestExchange>();
  exchange->identity = std::move(terms.identity);
  exchange->deadline = terms.deadline;
  exchange->request = request.SerializeAsString();
  exchange->reply = EmptyReplyTo(request);
  exchange->on_message = std::move(terms.on_message);
  exchange->done = std::move(done);
  exchange->self = exchange;
  if (terms.exchange != nullptr) *terms.exchange = exchange;
  service_->Serve(terms.method != nullptr ? *terms.method : MethodOf(request), *exchange);
}

std::future<Rig::AnyReply> Rig::Ask(const Message& request, CallTerms terms) {
  const auto promise = std::make_shared<std::promise<AnyReply>>();
  Serve(request, std::move(terms),
        [promise](AnyReply reply) { promise->set_value(std::move(reply)); });
  return promise->get_future();
}

std::future<Rig::Reply> Rig::Send(const std::vector<v1::BatchOperation>& operations,
                                  CallTerms terms) {
  v1::BatchRequest request;
  request.mutable_operations()->Add(operations.begin(), operations.end());
  const auto promise = std::make_shared<std::promise<Reply>>();
  Serve(request, std::move(terms), [promise](const AnyReply& reply) {
    promise->set_value(reply.ok() ? Reply(static_cast<v1::BatchResponse&>(**reply))
                                  : reply.status());
  });
  return promise->get_future();
}

absl::StatusOr<v1::SnapshotResponse> Rig::Snapshot() {
  v1::SnapshotResponse merged;
  const auto merge = [&](const Message& chunk) {
    merged.MergeFrom(static_cast<const v1::SnapshotResponse&>(chunk));
  };
  BANDWAY_RETURN_IF_ERROR(Ask(v1::SnapshotRequest(), {.on_message = merge}).get().status());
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
