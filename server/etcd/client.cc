#include "server/etcd/client.h"

#include <grpcpp/security/credentials.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <deque>
#include <mutex>
#include <set>
#include <thread>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status.h"
#include "core/text/unicode.h"
#include "etcdserverpb/etcd.grpc.pb.h"
#include "proto/channel/redialer.h"
#include "server/observe/log.h"

namespace bandway {
namespace {

// Between two rounds of all members.
constexpr std::chrono::milliseconds kRetryPause(50);
// Of one member in one call. They go into a status, which must fit in gRPC's headers.
constexpr size_t kMostComplaints = 3;

class GrpcEtcdClient final : public EtcdClient {
 public:
  GrpcEtcdClient(const EtcdOptions& options, const Gate* gate)
      : lease_(options.lease_seconds),
        endpoints_(options.endpoints),
        gate_(gate),
        granted_seconds_(options.lease_seconds) {
    grpc::ChannelArguments arguments;
    arguments.SetMaxReceiveMessageSize(-1);
    // A member's machine can vanish without a word, and its name move to another. These end the
    // connection, or the try at one. etcd hangs up on more than a ping in 5 s.
    arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 10'000);
    arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 5'000);
    arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, 5'000);
    if (gate_ != nullptr) pem_ = gate_->contents();
    const Redialer::Credentials credentials = Credentials();
    for (const std::string& endpoint : endpoints_) {
      members_.emplace_back(endpoint, credentials, arguments);
    }
  }

  absl::StatusOr<etcd::TxnResponse> Transact(const etcd::TxnRequest& request) override {
    etcd::TxnResponse response;
    BANDWAY_RETURN_IF_ERROR(Try([&](const Channel& member, grpc::ClientContext& context) {
      return etcd::KV::Stub(member).Txn(&context, request, &response);
    }));
    return response;
  }

  absl::StatusOr<int64_t> GrantLease() override {
    etcd::LeaseGrantRequest request;
    request.set_seconds(lease_.count());
    etcd::LeaseTime granted;
    BANDWAY_RETURN_IF_ERROR(Try([&](const Channel& member, grpc::ClientContext& context) {
      return etcd::Lease::Stub(member).LeaseGrant(&context, request, &granted);
    }));
    if (granted_seconds_.exchange(granted.seconds()) != granted.seconds() &&
        granted.seconds() > lease_.count()) {
      log::Write(log::Level::kWarning,
                 "etcd granted a longer lease than --etcd-lease, so a failover takes longer",
                 {{"asked_seconds", static_cast<uint64_t>(lease_.count())},
                  {"granted_seconds", static_cast<uint64_t>(granted.seconds())},
                  {"remedy", "the least lease is 1.5 times etcd's --election-timeout"}});
    }
    return granted.id();
  }

  absl::StatusOr<bool> RenewLease(int64_t lease) override {
    etcd::LeaseTime left;
    BANDWAY_RETURN_IF_ERROR(Try([&](const Channel& member, grpc::ClientContext& context) {
      etcd::Lease::Stub stub(member);
      const auto stream = stub.LeaseKeepAlive(&context);
      const bool answered = stream->Write(IdOf(lease)) && stream->Read(&left);
      if (answered) context.TryCancel();
      grpc::Status status = stream->Finish();
      if (answered) return grpc::Status::OK;
      return status.ok() ? grpc::Status(grpc::UNAVAILABLE, "no answer") : status;
    }));
    return left.seconds() > 0;
  }

  absl::Status RevokeLease(int64_t lease) override {
    return Try([&](const Channel& member, grpc::ClientContext& context) {
      etcd::Nothing nothing;
      grpc::Status status = etcd::Lease::Stub(member).LeaseRevoke(&context, IdOf(lease), &nothing);
      return status.error_code() == grpc::NOT_FOUND ? grpc::Status::OK : status;
    });
  }

 private:
  using Channel = std::shared_ptr<grpc::Channel>;

  Redialer::Credentials Credentials() const {
    if (!pem_) return grpc::InsecureChannelCredentials();
    return grpc::SslCredentials({pem_->authorities, pem_->key, pem_->certificate});
  }

  void FollowGate() {
    if (gate_ == nullptr) return;
    const std::lock_guard lock(mutex_);
    const std::shared_ptr<const AccessFiles> pem = gate_->contents();
    if (std::exchange(pem_, pem) == pem) return;
    for (Redialer& member : members_) member.SetCredentials(Credentials());
  }

  static etcd::LeaseId IdOf(int64_t lease) {
    etcd::LeaseId id;
    id.set_id(lease);
    return id;
  }

  absl::Status Try(absl::FunctionRef<grpc::Status(const Channel&, grpc::ClientContext&)> call) {
    const auto give_up = std::chrono::steady_clock::now() + lease_;
    std::vector<std::set<std::string>> complaints(members_.size());
    for (size_t tries = 1;; ++tries) {
      FollowGate();
      const size_t index = preferred_;
      grpc::ClientContext context;
      // Short enough to turn to another member before the lease is over.
      context.set_deadline(std::chrono::system_clock::now() +
                           std::chrono::milliseconds(lease_) / 3);
      // A member that is cut off from the others then refuses, and does not wait.
      context.AddMetadata("hasleader", "true");
      const grpc::Status status = call(members_[index].channel(), context);
      if (status.ok()) return absl::OkStatus();
      if (complaints[index].size() < kMostComplaints) {
        complaints[index].insert(Quote(status.error_message()));
      }
      size_t failed = index;
      preferred_.compare_exchange_strong(failed, (index + 1) % members_.size());
      if (tries >= members_.size() && std::chrono::steady_clock::now() >= give_up) {
        return Failure(complaints);
      }
      if (tries % members_.size() == 0) std::this_thread::sleep_for(kRetryPause);
    }
  }

  // In a fixed order, so that the same trouble reads the same.
  absl::Status Failure(const std::vector<std::set<std::string>>& complaints) const {
    std::vector<std::string> accounts;
    for (size_t i = 0; i < complaints.size(); ++i) {
      if (complaints[i].empty()) continue;
      accounts.push_back(
          absl::StrCat("etcd at ", endpoints_[i], " says ", absl::StrJoin(complaints[i], " and ")));
    }
    return absl::UnavailableError(absl::StrJoin(accounts, ", "));
  }

  const std::chrono::seconds lease_;
  const std::vector<std::string> endpoints_;
  const Gate* const gate_;
  std::mutex mutex_;
  std::shared_ptr<const AccessFiles> pem_;  // What the members were last given.
  std::deque<Redialer> members_;            // One for each endpoint.
  std::atomic<size_t> preferred_ = 0;
  std::atomic<int64_t> granted_seconds_;  // Of the last lease.
};

}  // namespace

std::unique_ptr<EtcdClient> EtcdClient::Create(const EtcdOptions& options, const Gate* gate) {
  return std::make_unique<GrpcEtcdClient>(options, gate);
}

}  // namespace bandway
