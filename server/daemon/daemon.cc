#include "server/daemon/daemon.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/impl/service_type.h>

#include <atomic>
#include <chrono>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/status.h"
#include "core/base/version.h"
#include "core/readers/load_network.h"
#include "proto/snapshot_mapping.h"
#include "server/access/gate.h"
#include "server/daemon/address.h"
#include "server/engine/recovery.h"
#include "server/observe/change_log.h"
#include "server/rpc/service.h"
#include "server/store/sqlite_store.h"

namespace bandway {
namespace {

constexpr const char* kServiceName = "bandway.v1.PathComputationService";
// How long open streams may go on once every other call is answered.
constexpr std::chrono::seconds kStreamGrace(2);

absl::StatusOr<ListenAddress> ClaimAddress(const char* flag, const std::string& text,
                                           bool may_be_public, const char* how_to_allow) {
  BANDWAY_ASSIGN_OR_RETURN(ListenAddress address, ListenAddress::Resolve(flag, text));
  if (!address.is_loopback() && !may_be_public) {
    return absl::FailedPreconditionError(
        absl::StrCat(flag, " ", text, " would be open to other machines without authentication; ",
                     how_to_allow));
  }
  BANDWAY_RETURN_IF_ERROR(address.CheckFree());
  return address;
}

absl::StatusOr<StartingPoint> ReadStartingPoint(const Options& options) {
  StartingPoint start = {.overrides = options.overrides};
  if (!options.network.empty()) {
    BANDWAY_ASSIGN_OR_RETURN(const LoadedNetwork loaded,
                             LoadNetwork(options.network, options.overrides));
    for (const std::string& warning : loaded.warnings) {
      log::Write(log::Level::kWarning, "in the network file", {{"warning", warning}});
    }
    start.network = loaded.network;
  }
  if (!options.restore.empty()) {
    BANDWAY_ASSIGN_OR_RETURN(const v1::SnapshotResponse saved, ReadSnapshotFile(options.restore));
    absl::StatusOr<Snapshot> snapshot = FromProto(saved);
    if (!snapshot.ok()) return WithContext(snapshot.status(), options.restore);
    start.backup = {*std::move(snapshot), saved.epoch(), saved.revision()};
  }
  return start;
}

Epoch MillisecondsSince1970() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::milliseconds>(now).count();
}

class GrpcDaemon final : public Daemon, public Observer {
 public:
  absl::Status Start(const Options& options) {
    const bool authenticates = !options.access.client_ca.empty();
    BANDWAY_ASSIGN_OR_RETURN(
        const ListenAddress address,
        ClaimAddress("--listen", options.listen, authenticates || options.allow_unauthenticated,
                     "set up mutual TLS with --tls-cert, --tls-key, --tls-client-ca and --roles, "
                     "or give --allow-unauthenticated"));
    BANDWAY_ASSIGN_OR_RETURN(
        const ListenAddress metrics_address,
        ClaimAddress("--metrics-listen", options.metrics_listen,
                     options.allow_unauthenticated || options.allow_unauthenticated_metrics,
                     "give --allow-unauthenticated-metrics if they may read the metrics"));
    if (!options.access.certificate.empty()) {
      BANDWAY_ASSIGN_OR_RETURN(gate_, Gate::Create(options.access));
    }
    BANDWAY_RETURN_IF_ERROR(StartEngine(options));
    BANDWAY_ASSIGN_OR_RETURN(const int metrics_port,
                             metrics_->Serve(metrics_address.ToString(), *engine_));
    BANDWAY_ASSIGN_OR_RETURN(const int port, StartServer(options, address));
    log::Write(log::Level::kInfo, "serving",
               {{"address", address.ToString(port)},
                {"metrics", metrics_address.ToString(metrics_port)},
                {"tls", authenticates ? "mutual" : (gate_ ? "on" : "off")},
                {"version", Version()}});
    return absl::OkStatus();
  }

  ~GrpcDaemon() override { Stop(); }

  bool Stop() override {
    if (server_) server_->GetHealthCheckService()->Shutdown();
    if (engine_) engine_->Drain();
    if (feed_) feed_->Close(engine_->health());
    if (server_) server_->Shutdown(std::chrono::system_clock::now() + kStreamGrace);
    if (metrics_) metrics_->StopServing();
    return !store_has_failed_;
  }

  void Reload() override {
    if (gate_) gate_->Reload();
  }

  void OnDurable(const Journal&, std::chrono::nanoseconds) override {}

  void OnStoreFailure(const absl::Status&) override {
    const std::lock_guard lock(starting_);
    store_has_failed_ = true;
    server_->GetHealthCheckService()->Shutdown();
  }

 private:
  absl::Status StartEngine(const Options& options) {
    BANDWAY_ASSIGN_OR_RETURN(StartingPoint start, ReadStartingPoint(options));
    store_ = options.in_memory ? std::make_unique<NoStore>() : MakeSqliteStore(options.data_dir);
    BANDWAY_ASSIGN_OR_RETURN(StoreContents contents,
                             Recover(*store_, std::move(start), MillisecondsSince1970()));
    const Network& network = *contents.snapshot.network;
    log::Write(log::Level::kInfo, "loaded",
               {{"network", network.spec().name},
                {"nodes", network.node_count()},
                {"links", network.link_count()},
                {"lightpaths", contents.head.lightpaths},
                {"epoch", contents.head.ids.epoch},
                {"revision", contents.head.revision},
                {"store", options.in_memory ? "memory" : options.data_dir.c_str()}});
    metrics_ = Metrics::Create(contents);
    feed_ = std::make_unique<Feed>(Revision{contents.head.ids.epoch, contents.head.revision},
                                   options.watch_history);
    engine_ = std::make_unique<Engine>(
        std::make_unique<Solver>(std::move(contents), options.request_id_limit, options.policy),
        *store_, options.queue_limit,
        std::vector<Observer*>{metrics_.get(), feed_.get(), &change_log_, this});
    return absl::OkStatus();
  }

  absl::StatusOr<int> StartServer(const Options& options, const ListenAddress& address) {
    service_ =
        MakeService(*engine_, *feed_, *metrics_,
                    {.storage = store_->kind(),
                     .has_client_certificates = !options.access.client_ca.empty(),
                     .snapshot_limit = options.snapshot_limit,
                     .watch_limit = options.watch_limit,
                     .stream_patience = std::chrono::seconds(options.stream_timeout_seconds)});
    if (gate_) {
      gate_->on_denial = [this](absl::string_view method, const absl::Status& why) {
        log::Write(log::Level::kDebug, "denied", {{"method", method}, {"why", why.message()}});
        metrics_->CountRpc(absl::StripPrefix(method, absl::StrCat("/", kServiceName, "/")),
                           why.code(), {});
      };
    }
    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
    grpc::ServerBuilder builder;
    int port = 0;
    builder.AddListeningPort(address.ToString(), gate_ ? gate_ : grpc::InsecureServerCredentials(),
                             &port);
    builder.RegisterService(service_.get());
    builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
    // Otherwise a second daemon would silently share the port, and there would be two authorities.
    builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
    // Frees what is held for a client that has vanished without closing its connection.
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
    // Clients ping to tell a frozen leader from a slow call. gRPC would hang up on them for that.
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 500);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);

    const std::lock_guard lock(starting_);
    server_ = builder.BuildAndStart();
    if (!server_) {
      BANDWAY_RETURN_IF_ERROR(address.CheckFree());
      return absl::UnavailableError(absl::StrCat("gRPC cannot serve on ", address.ToString(),
                                                 "; --log-level debug shows why"));
    }
    server_->GetHealthCheckService()->SetServingStatus(kServiceName, true);
    return port;
  }

  // Each may use those before it.
  std::shared_ptr<Gate> gate_;
  std::unique_ptr<Store> store_;
  std::unique_ptr<Metrics> metrics_;
  std::unique_ptr<Feed> feed_;
  ChangeLog change_log_;
  std::atomic<bool> store_has_failed_ = false;
  std::mutex starting_;  // Calls can arrive before server_ is set.
  std::unique_ptr<Engine> engine_;
  std::unique_ptr<grpc::Service> service_;
  std::unique_ptr<grpc::Server> server_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Daemon>> Daemon::Start(const Options& options) {
  auto daemon = std::make_unique<GrpcDaemon>();
  BANDWAY_RETURN_IF_ERROR(daemon->Start(options));
  return daemon;
}

}  // namespace bandway
