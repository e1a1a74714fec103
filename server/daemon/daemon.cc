#include "server/daemon/daemon.h"

#include <algorithm>
#include <atomic>
#include <chrono>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/base/version.h"
#include "server/access/gate.h"
#include "server/daemon/earned_lease.h"
#include "server/daemon/starting_point.h"
#include "server/engine/recovery.h"
#include "server/etcd/candidate.h"
#include "server/grpc/server.h"
#include "server/net/address.h"
#include "server/net/listener.h"
#include "server/observe/change_log.h"
#include "server/observe/metrics.h"
#include "server/store/sqlite_store.h"

namespace bandway {
namespace {

constexpr int kDefaultConnectionLimit = 4'096;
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

absl::StatusOr<int> ClaimConnections(int wanted) {
  const int most = ClaimDescriptors();
  if (wanted <= most) return wanted > 0 ? wanted : std::min(most, kDefaultConnectionLimit);
  return absl::FailedPreconditionError(
      absl::StrCat("--connection-limit ", wanted, " passes the ", most,
                   " that the limit on open files allows; lower it, or raise that"));
}

class WiredDaemon final : public Daemon, public Observer, public Office {
 public:
  explicit WiredDaemon(Options options) : options_(std::move(options)) {}

  absl::Status Start() {
    const Options& options = options_;
    const bool authenticates = !options.access.authorities.empty();
    BANDWAY_ASSIGN_OR_RETURN(
        ListenAddress address,
        ClaimAddress("--listen", options.listen, authenticates || options.allow_unauthenticated,
                     "set up mutual TLS with --tls-cert, --tls-key, --tls-client-ca and --roles, "
                     "or give --allow-unauthenticated"));
    BANDWAY_ASSIGN_OR_RETURN(
        ListenAddress metrics_address,
        ClaimAddress("--metrics-listen", options.metrics_listen,
                     options.allow_unauthenticated || options.allow_unauthenticated_metrics,
                     "give --allow-unauthenticated-metrics if they may read the metrics"));
    BANDWAY_ASSIGN_OR_RETURN(const int connections, ClaimConnections(options.connection_limit));
    if (!options.access.certificate.empty()) {
      BANDWAY_ASSIGN_OR_RETURN(gate_, Gate::Create(options.access, TlsSide::kServer));
    }
    if (options.etcd.tls != AccessFiles()) {
      BANDWAY_ASSIGN_OR_RETURN(etcd_gate_, Gate::Create(options.etcd.tls, TlsSide::kClient));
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
    BANDWAY_ASSIGN_OR_RETURN(FileDescriptor metrics_socket, metrics_address.Listen());
    metrics_->Serve(std::move(metrics_socket), *engine_, feed_, {gate_.get(), etcd_gate_.get()});
    BANDWAY_ASSIGN_OR_RETURN(FileDescriptor socket, address.Listen());
    BANDWAY_RETURN_IF_ERROR(StartServer(std::move(socket), connections));
    log::Write(log::Level::kInfo, "serving",
               {{"address", address.ToString()},
                {"metrics", metrics_address.ToString()},
                {"tls", authenticates ? "mutual" : (gate_ ? "on" : "off")},
                {"connection_limit", static_cast<uint64_t>(connections)},
                {"version", Version()}});
    if (!is_replicated()) return absl::OkStatus();
    candidate_.emplace(Candidate::Setting{
        lease_client_.emplace(*etcd_, is_stuck_), static_cast<EtcdStore&>(*store_), feed_, *this,
        options.advertise.empty() ? address.ToString() : options.advertise,
        std::chrono::seconds(options.etcd.lease_seconds), std::move(start)});
    return absl::OkStatus();
  }

  ~WiredDaemon() override { Stop(); }

  bool Stop() override {
    SetHealth(is_stopping_, true);
    const std::chrono::seconds drain_time(options_.drain_timeout_seconds);
    if (engine_) engine_->Drain(Engine::Clock::now() + drain_time);
    if (engine_) feed_.Close(engine_->health());
    candidate_.reset();
    if (server_) server_->Stop(kStreamGrace);
    if (metrics_) metrics_->StopServing();
    return !store_has_failed_;
  }

  void Reload() override {
    if (gate_) gate_->Reload();
    if (etcd_gate_) etcd_gate_->Reload();
  }

  void OnDurable(const Journal&, std::chrono::nanoseconds) override {}

  void OnStoreFailure(const absl::Status& error) override {
    log::Write(log::Level::kError,
               is_replicated() ? "a commit failed; stepping down"
                               : "a commit failed; refusing all calls until restarted",
               {{"error", error.message()}});
    store_has_failed_ = !is_replicated();
    SetHealth(has_state_, false);
  }

  void OnStall(const absl::Status& stall) override {
    SetHealth(is_stuck_, !stall.ok());
    if (stall.ok()) return log::Write(log::Level::kWarning, "no longer stuck");
    log::Write(log::Level::kError, "stuck; refusing all calls", {{"error", stall.message()}});
  }

  void Lead(StoreContents contents) override {
    const uint64_t revision = contents.head.revision;
    Resume(std::move(contents));
    SetHealth(has_state_, true);
    metrics_->ShowRole(true, true);
    standing_by_.clear();
    log::Write(log::Level::kInfo, "leading", {{"revision", revision}});
  }

  void StandBy(const std::string& why, bool etcd_is_reachable) override {
    if (std::exchange(standing_by_, why) == why) return;
    SetHealth(has_state_, false);
    feed_.Close(absl::UnavailableError(why));
    engine_->Suspend(absl::UnavailableError(why));
    metrics_->ShowRole(false, etcd_is_reachable);
    log::Write(etcd_is_reachable ? log::Level::kInfo : log::Level::kWarning,
               etcd_is_reachable ? "standing by" : "etcd is unreachable", {{"why", why}});
    engine_->AwaitIdle();
    metrics_->ShowState(nullptr);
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

  bool is_serving() const { return has_state_ && !is_stuck_ && !is_stopping_; }

  // Sets one of the conditions of is_serving().
  void SetHealth(std::atomic<bool>& condition, bool value) {
    const std::lock_guard lock(mutex_);
    condition = value;
    if (server_) server_->SetHealth(is_serving());
  }

  absl::Status StartEngine() {
    if (is_replicated()) {
      etcd_ = EtcdClient::Create(options_.etcd, etcd_gate_.get());
      auto store = std::make_unique<EtcdStore>(*etcd_, options_.etcd);
      if (const std::string& folder = options_.etcd.mark_directory; !folder.empty()) {
        BANDWAY_RETURN_IF_ERROR(store->KeepMark(folder, !options_.restore.empty()));
      } else {
        log::Write(log::Level::kWarning,
                   "without --etcd-mark-dir, an etcd that went back may go unnoticed");
      }
      store_ = std::move(store);
    } else {
      store_ =
          options_.in_memory ? std::make_unique<NoStore>() : MakeSqliteStore(options_.data_dir);
    }
    metrics_ = Metrics::Create(
        {.etcd_prefix = is_replicated() ? std::optional(options_.etcd.prefix) : std::nullopt,
         .named_circuits = options_.metrics_circuits,
         .tidy_interval = std::chrono::seconds(options_.metrics_tidy_interval_seconds)});
    engine_ = std::make_unique<Engine>(
        nullptr, *store_,
        EngineOptions{.queue_limit = options_.queue_limit,
                      .stall_timeout = std::chrono::seconds(options_.stall_timeout_seconds),
                      .observers = {metrics_.get(), &feed_, &change_log_, this}});
    if (is_replicated())
      engine_->Suspend(absl::UnavailableError("this daemon is waiting for etcd"));
    return absl::OkStatus();
  }

  void Resume(StoreContents contents) {
    const Network& network = *contents.snapshot.network;
    if (contents.may_lack_commits) {
      log::Write(log::Level::kWarning,
                 "state.db came without its log and mark, and may lack its latest commits");
    }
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

  absl::Status StartServer(FileDescriptor socket, int connection_limit) {
    ServiceOptions serving = {.observer = metrics_.get(),
                              .storage = store_->kind(),
                              .snapshot_limit = options_.snapshot_limit,
                              .watch_limit = options_.watch_limit,
                              .plan_limit = options_.plan_limit};
    if (gate_ && gate_->has_roles()) {
      serving.authorize = std::bind_front(&Gate::Authorize, gate_.get());
    }
    service_.emplace(*engine_, feed_, std::move(serving));
    const GrpcServer::Options grpc = {
        .gate = gate_.get(),
        .connection_limit = connection_limit,
        .idle_timeout = std::chrono::seconds(options_.idle_timeout_seconds),
        .patience = std::chrono::seconds(options_.stream_timeout_seconds),
        .unread_bytes = static_cast<size_t>(options_.unread_limit_mib) << 20,
        .on_dropped_connection = [this] { metrics_->CountDroppedConnection(); }};
    const std::lock_guard lock(mutex_);
    BANDWAY_ASSIGN_OR_RETURN(server_,
                             GrpcServer::Start(std::move(socket), *service_, grpc, is_serving()));
    return absl::OkStatus();
  }

  // Each may use those before it.
  const Options options_;
  std::unique_ptr<Gate> gate_;
  std::unique_ptr<Gate> etcd_gate_;
  std::unique_ptr<EtcdClient> etcd_;
  std::unique_ptr<Store> store_;
  std::unique_ptr<Metrics> metrics_;
  Feed feed_ = Feed({}, options_.watch_history);
  ChangeLog change_log_;
  std::atomic<bool> store_has_failed_ = false;
  std::atomic<bool> has_state_ = !is_replicated();  // That it may serve.
  std::atomic<bool> is_stuck_ = false;
  std::atomic<bool> is_stopping_ = false;
  mutable std::mutex mutex_;  // For fatal_error_, and the health of server_.
  absl::Status fatal_error_;
  std::string standing_by_;  // The reason last logged. Empty while leading.
  std::unique_ptr<Engine> engine_;
  std::optional<Service> service_;
  std::unique_ptr<GrpcServer> server_;
  std::optional<EarnedLease> lease_client_;
  std::optional<Candidate> candidate_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Daemon>> Daemon::Start(const Options& options) {
  auto daemon = std::make_unique<WiredDaemon>(options);
  BANDWAY_RETURN_IF_ERROR(daemon->Start());
  return daemon;
}

}  // namespace bandway
