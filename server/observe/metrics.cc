#include "server/observe/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <unistd.h>

#include <array>
#include <fstream>

#include "absl/container/flat_hash_map.h"
#include "core/base/version.h"
#include "server/observe/change_counters.h"
#include "server/observe/gauges.h"
#include "server/observe/log.h"
#include "server/observe/metrics_page.h"
#include "server/observe/network_gauges.h"
#include "server/observe/tidy_gauges.h"
#include "server/service/methods.h"

namespace bandway {
namespace {

using prometheus::Counter;
using prometheus::Histogram;

constexpr int kStatusCodes = static_cast<int>(absl::StatusCode::kUnauthenticated) + 1;

double Seconds(std::chrono::nanoseconds duration) {
  return std::chrono::duration<double>(duration).count();
}

// 1, 2.5, 5, 10, 25 and so on, from `first` to `last` microseconds, in seconds.
Histogram::BucketBoundaries MicrosecondBuckets(int first, int last) {
  Histogram::BucketBoundaries buckets;
  for (int decade = first; decade < last; decade *= 10) {
    for (const double step : {1.0, 2.5, 5.0}) buckets.push_back(decade * step / 1e6);
  }
  buckets.push_back(last / 1e6);
  return buckets;
}

prometheus::MetricFamily CertificateExpiries(const Metrics::Gates& gates) {
  prometheus::MetricFamily family = {"bandway_certificate_expiry_timestamp_seconds",
                                     "When the certificates in force expire, by their file's flag.",
                                     prometheus::MetricType::Gauge};
  const Expiries port = gates.port != nullptr ? gates.port->expiries() : Expiries();
  const Expiries etcd = gates.etcd != nullptr ? gates.etcd->expiries() : Expiries();
  for (const auto& [flag, expiry] : {std::pair("tls-cert", port.certificate),
                                     {"tls-client-ca", port.authorities},
                                     {"etcd-cert", etcd.certificate},
                                     {"etcd-ca", etcd.authorities}}) {
    if (expiry) AddSample(family, {{"flag", flag}}, static_cast<double>(*expiry));
  }
  return family;
}

// What is read at the moment of the scrape.
class DaemonGauges final : public prometheus::Collectable {
 public:
  DaemonGauges(const Engine& engine, Metrics::Gates gates) : engine_(engine), gates_(gates) {}

  std::vector<prometheus::MetricFamily> Collect() const override {
    double pages = 0;
    double resident_pages = 0;
    std::ifstream("/proc/self/statm") >> pages >> resident_pages;
    timespec cpu_time = {};
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &cpu_time);
    prometheus::MetricFamily cpu = {"process_cpu_seconds_total", "User and system CPU time spent.",
                                    prometheus::MetricType::Counter};
    cpu.metric.emplace_back().counter.value = cpu_time.tv_sec + cpu_time.tv_nsec / 1e9;
    prometheus::MetricFamily dropped = {"bandway_log_lines_dropped_total",
                                        "Lines that the log's reader was too slow for, or whose "
                                        "write failed.",
                                        prometheus::MetricType::Counter};
    dropped.metric.emplace_back().counter.value = log::DroppedLines();
    return {
        SingleGauge("bandway_serving",
                    "1 while calls are accepted; 0 on a standby, while a thread is stuck, and once "
                    "the store has failed.",
                    engine_.health().ok() ? 1 : 0),
        SingleGauge("bandway_solver_busy_seconds",
                    "How long the solver has been on its present call; 0 while it is idle.",
                    Seconds(engine_.solver_busy_time())),
        SingleGauge("bandway_queue_depth", "Operations accepted and not yet answered.",
                    engine_.queue_depth()),
        SingleGauge("bandway_queue_limit", "The depth past which calls are refused.",
                    engine_.queue_limit()),
        SingleGauge("process_resident_memory_bytes", "Resident memory.",
                    resident_pages * sysconf(_SC_PAGESIZE)),
        cpu,
        dropped,
        CertificateExpiries(gates_)};
  }

 private:
  const Engine& engine_;
  const Metrics::Gates gates_;
};

class PrometheusMetrics final : public Metrics {
 public:
  explicit PrometheusMetrics(MetricsOptions options) : options_(std::move(options)) {
    Gauges("bandway_build_info", "Always 1, labelled with the release.")
        .Add({{"version", Version()}}, 1);
    AddEngineSeries();
    AddRpcSeries();
    if (options_.etcd_prefix) AddRoleSeries({{"prefix", *options_.etcd_prefix}});
  }

  void ShowState(const StoreContents* contents) override { network_gauges_->Reset(contents); }

  void ShowRole(bool leads, bool etcd_is_reachable) override {
    if (leads) takeovers_->Increment();
    leader_->Set(leads ? 1 : 0);
    etcd_reachable_->Set(etcd_is_reachable ? 1 : 0);
  }

  void Serve(FileDescriptor socket, Engine& engine, const Feed& feed, Gates gates) override {
    std::vector<std::shared_ptr<prometheus::Collectable>> sources = {
        registry_, network_gauges_, std::make_shared<DaemonGauges>(engine, gates)};
    if (options_.tidy_interval.count() > 0) {
      sources.push_back(std::make_shared<TidyGauges>(engine, feed, options_.tidy_interval));
    }
    server_ = HttpServer::Start(std::move(socket), MakeMetricsPage(std::move(sources)));
  }

  void StopServing() override { server_.reset(); }

  void CountRpc(absl::string_view method, absl::StatusCode code,
                std::chrono::nanoseconds duration) override {
    const auto found = methods_.find(method);
    if (found == methods_.end()) return;
    found->second.by_code[static_cast<int>(code)]->Increment();
    // A watch lasts as long as its client likes, which says nothing of the daemon.
    if (method != "Watch") found->second.duration->Observe(Seconds(duration));
  }

  void CountDroppedConnection() override { dropped_connections_->Increment(); }
  void CountWatchers(int change) override { watchers_->Increment(change); }

  void OnDurable(const Journal& journal, std::chrono::nanoseconds commit_time) override {
    int stored = 0;
    for (const std::shared_ptr<const Outcome>& outcome : journal.outcomes) {
      solve_time_->Observe(Seconds(outcome->solve_time));
      if (outcome->effect == Outcome::Effect::kApplied) changes_.Count(*outcome);
      stored += outcome->changed_state() || outcome->receipt ? 1 : 0;
    }
    if (stored == 0) return;
    commit_time_->Observe(Seconds(commit_time));
    commit_size_->Observe(stored);
    network_gauges_->Apply(journal);
  }

 private:
  struct MethodSeries {
    std::array<Counter*, kStatusCodes> by_code;
    Histogram* duration;
  };

  prometheus::Family<Counter>& Counters(const char* name, const char* help) {
    return prometheus::BuildCounter().Name(name).Help(help).Register(*registry_);
  }
  prometheus::Family<Histogram>& Histograms(const char* name, const char* help) {
    return prometheus::BuildHistogram().Name(name).Help(help).Register(*registry_);
  }

  prometheus::Family<prometheus::Gauge>& Gauges(const char* name, const char* help) {
    return prometheus::BuildGauge().Name(name).Help(help).Register(*registry_);
  }

  void AddRoleSeries(const prometheus::Labels& labels) {
    leader_ = &Gauges("bandway_leader", "1 while this daemon leads, and 0 while it stands by.")
                   .Add(labels);
    etcd_reachable_ =
        &Gauges("bandway_etcd_reachable", "1 while etcd answers this daemon.").Add(labels);
    takeovers_ =
        &Counters("bandway_takeovers_total", "Times that this daemon began to lead.").Add(labels);
  }

  void AddEngineSeries() {
    solve_time_ =
        &Histograms("bandway_solve_duration_seconds", "The solver thread's time for one operation.")
             .Add({}, MicrosecondBuckets(1, 1'000'000));
    commit_time_ = &Histograms("bandway_commit_duration_seconds",
                               "The time to make one group of operations durable.")
                        .Add({}, MicrosecondBuckets(10, 10'000'000));
    commit_size_ = &Histograms("bandway_commit_operations", "Operations in one commit.")
                        .Add({}, Histogram::BucketBoundaries{1, 4, 16, 64, 256, 1024, 4096});
  }

  void AddRpcSeries() {
    watchers_ = &Gauges("bandway_watchers", "Watch streams that are open.").Add({});
    dropped_connections_ = &Counters("bandway_connections_dropped_total",
                                     "Connections closed at the limit, or for not speaking or "
                                     "not reading.")
                                .Add({});
    auto& calls = Counters("bandway_rpcs_total", "Finished calls, by method and gRPC status.");
    auto& durations = Histograms("bandway_rpc_duration_seconds",
                                 "The time from a call's arrival to its answer, queue included.");
    for (const Method& row : Methods()) {
      const std::string method = row.name;
      MethodSeries& series = methods_[method];
      series.duration = &durations.Add({{"method", method}}, MicrosecondBuckets(10, 10'000'000));
      for (int code = 0; code < kStatusCodes; ++code) {
        series.by_code[code] = &calls.Add(
            {{"method", method}, {"code", absl::StatusCodeToString(absl::StatusCode{code})}});
      }
    }
  }

  const MetricsOptions options_;
  const std::shared_ptr<prometheus::Registry> registry_ = std::make_shared<prometheus::Registry>();
  const std::shared_ptr<NetworkGauges> network_gauges_ =
      std::make_shared<NetworkGauges>(options_.named_circuits);
  ChangeCounters changes_ = ChangeCounters(*registry_);
  prometheus::Gauge* watchers_ = nullptr;
  prometheus::Gauge* leader_ = nullptr;
  prometheus::Gauge* etcd_reachable_ = nullptr;
  Counter* takeovers_ = nullptr;
  Counter* dropped_connections_ = nullptr;
  Histogram* solve_time_ = nullptr;
  Histogram* commit_time_ = nullptr;
  Histogram* commit_size_ = nullptr;
  absl::flat_hash_map<std::string, MethodSeries> methods_;
  std::unique_ptr<HttpServer> server_;
};

}  // namespace

std::unique_ptr<Metrics> Metrics::Create(MetricsOptions options) {
  return std::make_unique<PrometheusMetrics>(std::move(options));
}

}  // namespace bandway
