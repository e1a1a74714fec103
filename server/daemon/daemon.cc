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
#include "server/etcd/candidate.h"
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
  StartingPoint start = {.overrides = options.overrides, .policy = options.policy};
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

class GrpcDaemon final : public Daemon, public Observer, public Office {
 public:
  explicit GrpcDaemon(Options options) : options_(std::move(options)) {}

  absl::Status Start() {
    const Options& options = options_;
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
    if (is_replicated() && address.is_wildcard() && options.advertise.empty()) {
      return absl::FailedPreconditionError(
          absl::StrCat("--listen ", options.listen,
                       " is no address for clients to be sent to; give --advertise"));
    }
    BANDWAY_ASSIGN_OR_RETURN(StartingPoint start, ReadStartingPoint(options));
    BANDWAY_RETURN_IF_ERROR(StartEngine());
    if (!is_replicated()) {
      BANDWAY_ASSIGN_OR_RETURN(StoreContents contents,
                               Recover(*store_, std::exchange(start, {}), EpochOfNow()));
      Resume(std::move(contents));
    }
    BANDWAY_ASSIGN_OR_RETURN(const int metrics_port,
                             metrics_->Serve(metrics_address.ToString(), *engine_));
    BANDWAY_ASSIGN_OR_RETURN(const int port, StartServer(options, address));
    log::Write(log::Level::kInfo, "serving",
               {{"address", address.ToString(port)},
                {"metrics", metrics_address.ToString(metrics_port)},
                {"tls", authenticates ? "mutual" : (gate_ ? "on" : "off")},
                {"version", Version()}});
    if (!is_replicated()) return absl::OkStatus();
    candidate_.emplace(
        Candidate::Setting{*etcd_, static_cast<EtcdStore&>(*store_), feed_, *this,
                           options.advertise.empty() ? address.ToString(port) : options.advertise,
                           std::chrono::seconds(options.etcd.lease_seconds), std::move(start)});
    return absl::OkStatus();
  }

  ~GrpcDaemon() override { Stop(); }

  bool Stop() override {
    if (server_) server_->GetHealthCheckService()->Shutdown();
    if (engine_) engine_->Drain();
    if (engine_) feed_.Close(engine_->health());
    candidate_.reset();
    if (server_) server_->Shutdown(std::chrono::system_clock::now() + kStreamGrace);
    if (metrics_) metrics_->StopServing();
    return !store_has_failed_;
  }

  void Reload() override {
    if (gate_) gate_->Reload();
  }

  void OnDurable(const Journal&, std::chrono::nanoseconds) override {}

  void OnStoreFailure(const absl::Status& error) override {
    log::Write(log::Level::kError,
               is_replicated() ? "a commit failed; stepping down"
                               : "a commit failed; refusing all calls until restarted",
               {{"error", error.message()}});
    store_has_failed_ = !is_replicated();
    SetHealth(false);
  }

  void Lead(StoreContents contents) override {
    const uint64_t revision = contents.head.revision;
    Resume(std::move(contents));
    SetHealth(true);
    metrics_->ShowRole(true, true);
    standing_by_.clear();
    log::Write(log::Level::kInfo, "leading", {{"revision", revision}});
  }

  void StandBy(const std::string& why, bool etcd_is_reachable) override {
    // What etcd says changes from try to try, and is not worth a line each time.
    const std::string situation = etcd_is_reachable ? why : "unreachable";
    if (std::exchange(standing_by_, situation) == situation) return;
    SetHealth(false);
    feed_.Close(absl::UnavailableError(why));
    engine_->Suspend(absl::UnavailableError(why));
    metrics_->ShowState(nullptr);
    metrics_->ShowRole(false, etcd_is_reachable);
    log::Write(etcd_is_reachable ? log::Level::kInfo : log::Level::kWarning,
               etcd_is_reachable ? "standing by" : "etcd is unreachable", {{"why", why}});
  }

  void GiveUp(const absl::Status& error) override {
    const std::lock_guard lock(mutex_);
    fatal_error_ = error;
  }

  absl::Status fatal_error() const override {
    const std::lock_guard lock(mutex_);
    return fatal_error_;
  }

 private:
  bool is_replicated() const { return !options_.etcd.endpoints.empty(); }

  void SetHealth(bool is_serving) {
    const std::lock_guard lock(mutex_);
    server_->GetHealthCheckService()->SetServingStatus(is_serving);
  }

  absl::Status StartEngine() {
    if (is_replicated()) {
      BANDWAY_ASSIGN_OR_RETURN(etcd_, EtcdClient::Create(options_.etcd));
      store_ = std::make_unique<EtcdStore>(*etcd_, options_.etcd);
    } else {
      store_ =
          options_.in_memory ? std::make_unique<NoStore>() : MakeSqliteStore(options_.data_dir);
    }
    metrics_ =
        Metrics::Create(is_replicated() ? std::optional(options_.etcd.prefix) : std::nullopt);
    engine_ = std::make_unique<Engine>(
        nullptr, *store_, options_.queue_limit,
        std::vector<Observer*>{metrics_.get(), &feed_, &change_log_, this});
    if (is_replicated())
      engine_->Suspend(absl::UnavailableError("this daemon is waiting for etcd"));
    return absl::OkStatus();
  }

  void Resume(StoreContents contents) {
    const Network& network = *contents.snapshot.network;
    if (contents.format < kStoreFormatVersion) {
      log::Write(log::Level::kWarning, "upgraded the store; earlier releases now refuse it",
                 {{"from_format", static_cast<uint64_t>(contents.format)},
                  {"to_format", static_cast<uint64_t>(kStoreFormatVersion)}});
    }
    log::Write(log::Level::kInfo, "loaded",
               {{"network", network.spec().name},
                {"nodes", network.node_count()},
                {"links", network.link_count()},
                {"lightpaths", contents.head.lightpaths},
                {"epoch", contents.head.ids.epoch},
                {"revision", contents.head.revision},
                {"store", options_.data_dir.empty() ? store_->kind() : options_.data_dir.c_str()}});
    metrics_->ShowState(&contents);
    feed_.MoveTo({contents.head.ids.epoch, contents.head.revision});
    feed_.Open();
    engine_->Resume(
        std::make_unique<Solver>(std::move(contents), options_.request_id_limit, options_.policy));
  }

  absl::StatusOr<int> StartServer(const Options& options, const ListenAddress& address) {
    service_ =
        MakeService(*engine_, feed_, *metrics_,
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

    const std::lock_guard lock(mutex_);
    server_ = builder.BuildAndStart();
    if (!server_) {
      BANDWAY_RETURN_IF_ERROR(address.CheckFree());
      return absl::UnavailableError(absl::StrCat("gRPC cannot serve on ", address.ToString(),
                                                 "; --log-level debug shows why"));
    }
    server_->GetHealthCheckService()->SetServingStatus(kServiceName, false);
    server_->GetHealthCheckService()->SetServingStatus(!is_replicated());
    return port;
  }

  // Each may use those before it.
  const Options options_;
  std::shared_ptr<Gate> gate_;
  std::unique_ptr<EtcdClient> etcd_;
  std::unique_ptr<Store> store_;
  std::unique_ptr<Metrics> metrics_;
  Feed feed_ = Feed({}, options_.watch_history);
  ChangeLog change_log_;
  std::atomic<bool> store_has_failed_ = false;
  mutable std::mutex
      mutex_;  // For fatal_error_, and because calls can arrive before server_ is set.
  absl::Status fatal_error_;
  std::string standing_by_;  // The situation last logged. Empty while leading.
  std::unique_ptr<Engine> engine_;
  std::unique_ptr<grpc::Service> service_;
  std::unique_ptr<grpc::Server> server_;
  std::optional<Candidate> candidate_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Daemon>> Daemon::Start(const Options& options) {
  auto daemon = std::make_unique<GrpcDaemon>(options);
  BANDWAY_RETURN_IF_ERROR(daemon->Start());
  return daemon;
}

}  // namespace bandway
