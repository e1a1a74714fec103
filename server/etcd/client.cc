#include "server/etcd/client.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <thread>

#include "absl/functional/function_ref.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/file.h"
#include "core/base/status.h"
#include "core/text/unicode.h"
#include "etcdserverpb/etcd.grpc.pb.h"

namespace bandway {
namespace {

constexpr size_t kMaxPemBytes = 4 << 20;
// Between two rounds of all members.
constexpr std::chrono::milliseconds kRetryPause(50);

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> CredentialsFor(
    const EtcdOptions& options) {
  if (options.ca.empty() && options.certificate.empty()) return grpc::InsecureChannelCredentials();
  grpc::SslCredentialsOptions ssl;
  for (const auto& [path, pem] : {std::pair(&options.ca, &ssl.pem_root_certs),
                                  {&options.certificate, &ssl.pem_cert_chain},
                                  {&options.key, &ssl.pem_private_key}}) {
    if (path->empty()) continue;
    BANDWAY_ASSIGN_OR_RETURN(*pem, ReadFile(*path, kMaxPemBytes));
    if (!absl::StrContains(*pem, "-----BEGIN ")) {
      return absl::InvalidArgumentError(absl::StrCat(*path, " is not in PEM form"));
    }
  }
  return grpc::SslCredentials(ssl);
}

class GrpcEtcdClient final : public EtcdClient {
 public:
  GrpcEtcdClient(const EtcdOptions& options,
                 const std::shared_ptr<grpc::ChannelCredentials>& credentials)
      : lease_(options.lease_seconds) {
    grpc::ChannelArguments arguments;
    arguments.SetMaxReceiveMessageSize(-1);
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    arguments.SetInt(GRPC_ARG_SERVICE_CONFIG_DISABLE_RESOLUTION, 1);
    arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
    arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 500);
    for (const std::string& endpoint : options.endpoints) {
      const auto channel = grpc::CreateCustomChannel("dns:///" + endpoint, credentials, arguments);
      members_.push_back({endpoint, etcd::KV::NewStub(channel), etcd::Lease::NewStub(channel)});
    }
  }

  absl::StatusOr<etcd::TxnResponse> Transact(const etcd::TxnRequest& request) override {
    etcd::TxnResponse response;
    BANDWAY_RETURN_IF_ERROR(Try([&](Member& member, grpc::ClientContext& context) {
      return member.keys->Txn(&context, request, &response);
    }));
    return response;
  }

  absl::StatusOr<int64_t> GrantLease() override {
    etcd::LeaseGrantRequest request;
    request.set_seconds(lease_.count());
    etcd::LeaseTime granted;
    BANDWAY_RETURN_IF_ERROR(Try([&](Member& member, grpc::ClientContext& context) {
      return member.leases->LeaseGrant(&context, request, &granted);
    }));
    return granted.id();
  }

  absl::StatusOr<bool> RenewLease(int64_t lease) override {
    etcd::LeaseTime left;
    BANDWAY_RETURN_IF_ERROR(Try([&](Member& member, grpc::ClientContext& context) {
      const auto stream = member.leases->LeaseKeepAlive(&context);
      const bool answered = stream->Write(IdOf(lease)) && stream->Read(&left);
      if (answered) context.TryCancel();
      grpc::Status status = stream->Finish();
      if (answered) return grpc::Status::OK;
      return status.ok() ? grpc::Status(grpc::UNAVAILABLE, "no answer") : status;
    }));
    return left.seconds() > 0;
  }

  absl::Status RevokeLease(int64_t lease) override {
    return Try([&](Member& member, grpc::ClientContext& context) {
      etcd::Nothing nothing;
      grpc::Status status = member.leases->LeaseRevoke(&context, IdOf(lease), &nothing);
      return status.error_code() == grpc::NOT_FOUND ? grpc::Status::OK : status;
    });
  }

 private:
  struct Member {
    std::string endpoint;
    std::unique_ptr<etcd::KV::Stub> keys;
    std::unique_ptr<etcd::Lease::Stub> leases;
  };

  static etcd::LeaseId IdOf(int64_t lease) {
    etcd::LeaseId id;
    id.set_id(lease);
    return id;
  }

  absl::Status Try(absl::FunctionRef<grpc::Status(Member&, grpc::ClientContext&)> call) {
    const auto give_up = std::chrono::steady_clock::now() + lease_;
    for (size_t tries = 1;; ++tries) {
      size_t index = preferred_;
      grpc::ClientContext context;
      // Short enough to turn to another member before the lease is over.
      context.set_deadline(std::chrono::system_clock::now() +
                           std::chrono::milliseconds(lease_) / 3);
      // A member that is cut off from the others then refuses, and does not wait.
      context.AddMetadata("hasleader", "true");
      Member& member = members_[index];
      const grpc::Status status = call(member, context);
      if (status.ok()) return absl::OkStatus();
      preferred_.compare_exchange_strong(index, (index + 1) % members_.size());
      if (tries >= members_.size() && std::chrono::steady_clock::now() >= give_up) {
        return absl::UnavailableError(
            absl::StrCat("etcd at ", member.endpoint, " says ", Quote(status.error_message())));
      }
      if (tries % members_.size() == 0) std::this_thread::sleep_for(kRetryPause);
    }
  }

  const std::chrono::seconds lease_;
  std::vector<Member> members_;
  std::atomic<size_t> preferred_ = 0;
};

}  // namespace

absl::StatusOr<std::unique_ptr<EtcdClient>> EtcdClient::Create(const EtcdOptions& options) {
  BANDWAY_ASSIGN_OR_RETURN(const auto credentials, CredentialsFor(options));
  return std::make_unique<GrpcEtcdClient>(options, credentials);
}

}  // namespace bandway
