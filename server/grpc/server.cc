#include "server/grpc/server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/impl/codegen/server_callback_handlers.h>
#include <grpcpp/impl/service_type.h>

#include <deque>
#include <optional>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/text/unicode.h"
#include "grpc/health/v1/health.pb.h"
#include "server/grpc/credentials.h"
#include "server/grpc/reactors.h"
#include "server/net/listener.h"

namespace bandway {
namespace {

constexpr const char* kServiceName = "bandway.v1.PathComputationService";
constexpr const char* kPathPrefix = "/bandway.v1.PathComputationService/";

int Milliseconds(std::chrono::milliseconds time) { return static_cast<int>(time.count()); }

// Registers every method of the table, as generated code would.
class TableService final : public grpc::Service {
 public:
  TableService(bandway::Service& service, OpenCalls& calls, const GrpcServer::Options& options) {
    using Bytes = grpc::ByteBuffer;
    using Context = grpc::CallbackServerContext;
    using grpc::internal::RpcMethod;
    const bool identifies = options.gate != nullptr && options.gate->has_roles();
    for (const Method& method : Methods()) {
      const auto serve = [&service, &method, identifies](Context* context, auto* exchange) {
        if (identifies) exchange->identity = IdentityOf(*context);
        service.Serve(method, *exchange);
        return exchange;
      };
      const auto unary = [&calls, serve](Context* context, const Bytes* request, Bytes* reply) {
        return serve(context, new UnaryExchange(calls, *context, *request, *reply));
      };
      const auto stream = [&calls, &options, serve](Context* context, const Bytes* request) {
        return serve(context, new StreamExchange(calls, *context, *request, options.patience));
      };
      const int index = static_cast<int>(paths_.size());
      AddMethod(new grpc::internal::RpcServiceMethod(
          paths_.emplace_back(absl::StrCat(kPathPrefix, method.name)).c_str(),
          method.stream ? RpcMethod::SERVER_STREAMING : RpcMethod::NORMAL_RPC, nullptr));
      if (method.stream) {
        MarkMethodRawCallback(
            index, new grpc::internal::CallbackServerStreamingHandler<Bytes, Bytes>(stream));
      } else {
        MarkMethodRawCallback(index, new grpc::internal::CallbackUnaryHandler<Bytes, Bytes>(unary));
      }
    }
  }

 private:
  std::deque<std::string> paths_;
};

// The roles of gRPC's own services. The table has the rest, and what neither has is denied.
absl::Status Screen(const Service& service, absl::string_view path, const Identity& identity) {
  if (const Method* method = FindMethod(absl::StripPrefix(path, kPathPrefix))) {
    return service.Screen(identity, method->name, method->role);
  }
  if (absl::StartsWith(path, "/grpc.health.v1.Health/")) return absl::OkStatus();  // For probes.
  // Both versions: clients try the one that this gRPC lacks, and fall back only on UNIMPLEMENTED.
  if (absl::StartsWith(path, "/grpc.reflection.") || !identity.common_name) {
    return service.Screen(identity, "reflection", Role::kRead);
  }
  return absl::PermissionDeniedError(absl::StrCat("no role may call ", Quote(path)));
}

// gRPC's own listener has no limit, and never accepts again once descriptors have run out.
class ListeningServer final : public GrpcServer, Listener::Protocol {
 public:
  ListeningServer(Service& service, Options options)
      : service_(service), options_(std::move(options)), methods_(service, calls_, options_) {}

  absl::Status Start(FileDescriptor socket, bool is_serving) {
    grpc::EnableDefaultHealthCheckService(true);
    grpc::health::v1::HealthCheckRequest::descriptor();  // Links in what reflection tells of it.
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
    grpc::ServerBuilder builder;
    acceptor_ = builder.experimental().AddExternalConnectionAcceptor(
        grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD,
        options_.gate != nullptr
            ? MakeCredentials(*options_.gate, std::bind_front(Screen, std::cref(service_)))
            : grpc::InsecureServerCredentials());
    builder.RegisterService(&methods_);
    builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
    builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS,
                               Milliseconds(options_.patience));
    builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_IDLE_MS,
                               Milliseconds(options_.idle_timeout));
    // Frees what is held for a client that has vanished without closing its connection.
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
    // Clients ping to tell a frozen leader from a slow call. gRPC would hang up on them for that.
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 500);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
    server_ = builder.BuildAndStart();
    if (!server_) return absl::UnavailableError("gRPC cannot start; --log-level debug shows why");
    server_->GetHealthCheckService()->SetServingStatus(kServiceName, false);
    SetHealth(is_serving);
    listener_.emplace(std::move(socket), static_cast<Listener::Protocol&>(*this),
                      Listener::Options{options_.connection_limit, options_.patience,
                                        options_.on_dropped_connection});
    return absl::OkStatus();
  }

  void SetHealth(bool is_serving) override {
    server_->GetHealthCheckService()->SetServingStatus(is_serving);
  }

  void Stop(std::chrono::seconds grace) override {
    listener_.reset();
    server_->Shutdown(std::chrono::system_clock::now() + grace);
    service_.AwaitLongCalls();
  }

 private:
  void Adopt(int socket) override {
    grpc::experimental::ExternalConnectionAcceptor::NewConnectionParameters connection;
    connection.fd = socket;
    acceptor_->HandleNewConnection(&connection);
  }
  absl::flat_hash_set<std::string> BusyPeers() override { return calls_.Peers(); }
  absl::flat_hash_set<std::string> PeersToDrop() override {
    return calls_.PeersThatDoNotRead(options_.patience, options_.unread_bytes);
  }

  Service& service_;
  const Options options_;
  OpenCalls calls_;
  TableService methods_;
  std::unique_ptr<grpc::experimental::ExternalConnectionAcceptor> acceptor_;
  std::unique_ptr<grpc::Server> server_;
  std::optional<Listener> listener_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<GrpcServer>> GrpcServer::Start(FileDescriptor socket,
                                                              Service& service, Options options,
                                                              bool is_serving) {
  auto server = std::make_unique<ListeningServer>(service, std::move(options));
  BANDWAY_RETURN_IF_ERROR(server->Start(std::move(socket), is_serving));
  return server;
}

}  // namespace bandway
