#include "server/daemon/options.h"

#include <unistd.h>

#include <CLI/CLI.hpp>
#include <cstdlib>

#include "absl/strings/str_join.h"
#include "core/flags/parse.h"
#include "core/flags/values.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr const char* kExamples = R"(Examples:
  bandwayd --network europe85 --in-memory          try it out; nothing is kept
  bandwayd --network my.json --data-dir state      create a store, or resume it
  bandwayd --data-dir state                        resume it
  bandwayd --restore backup.json --data-dir new    start a new store from a saved snapshot
  bandwayd --network my.json --etcd a:2379,b:2379  lead, or stand by for the daemon that does
  bandwayd --data-dir state --listen 0.0.0.0:50051 --tls-cert server.crt --tls-key server.key \
           --tls-client-ca ca.crt --roles roles.json

The exit code is 0 after a clean stop, 1 if it cannot start, a commit has failed or it is stuck, and
2 for a bad command line.)";

CLI::Option* AddPath(CLI::App& app, const char* flag, std::string& path, const char* type,
                     const char* help) {
  return app.add_option(flag, path, help)->type_name(type)->check(NotEmpty());
}

template <typename Enum>
void AddChoice(CLI::App& app, const char* flag, Enum& value,
               const std::vector<std::string>& names_in_order, const char* help) {
  const auto choose = [&value, names_in_order](const std::string& name) {
    value = static_cast<Enum>(std::ranges::find(names_in_order, name) - names_in_order.begin());
  };
  app.add_option_function<std::string>(flag, choose, help)
      ->check(OneOf(names_in_order))
      ->type_name(absl::StrJoin(names_in_order, "|"))
      ->default_str(names_in_order[static_cast<int>(value)]);
}

void AddStateFlags(CLI::App& app, Options& options) {
  app.option_defaults()->group("Network and state");
  CLI::Option* network =
      AddPath(app, "--network", options.network, "NETWORK",
              "A network file, europe85 or america139. Not needed to resume a store");
  AddOverrideFlags(app, options.overrides);
  AddColumnsFlag(app, options.columns)->needs(network);
  AddChoice(app, "--policy", options.policy, {"wrwa", "balanced", "shortest"},
            "How to choose the routes of requests that name no policy, and of restorations");
  CLI::Option* data_dir = AddPath(app, "--data-dir", options.data_dir, "DIR",
                                  "Where the state is kept (default: $STATE_DIRECTORY, "
                                  "$XDG_STATE_HOME/bandway or ~/.local/state/bandway)");
  app.add_flag("--in-memory", options.in_memory, "Keep no state: every lightpath is lost on exit")
      ->excludes(data_dir);
  AddPath(app, "--restore", options.restore, "FILE",
          "Start an empty store from a backup made by 'bandwayctl snapshot'");
}

void AddAccessFlags(CLI::App& app, Options& options) {
  app.option_defaults()->group("Addresses and access");
  AddPath(app, "--listen", options.listen, "HOST:PORT", "Where to serve gRPC; port 0 picks one")
      ->check(AddressToListenOn())
      ->capture_default_str();
  AddPath(app, "--metrics-listen", options.metrics_listen, "HOST:PORT", "Where to serve /metrics")
      ->check(AddressToListenOn())
      ->capture_default_str();
  AccessFiles& files = options.access;
  CLI::Option* certificate = AddPath(app, "--tls-cert", files.certificate, "FILE",
                                     "Serve TLS with this certificate chain (PEM)");
  CLI::Option* key = AddPath(app, "--tls-key", files.key, "FILE", "Its private key (PEM)");
  CLI::Option* client_ca = AddPath(app, "--tls-client-ca", files.authorities, "FILE",
                                   "Ask clients for certificates signed by these CAs (PEM)");
  CLI::Option* roles = AddPath(app, "--roles", files.roles, "FILE",
                               "JSON that gives certificate names the roles read, provision and "
                               "administer. All four files are reloaded when they change");
  certificate->needs(key);
  key->needs(certificate);
  client_ca->needs(certificate)->needs(roles);
  roles->needs(client_ca);
  app.add_flag("--allow-unauthenticated", options.allow_unauthenticated,
               "Listen beyond loopback without client certificates: anyone who can connect may "
               "place and release lightpaths, and read the metrics")
      ->excludes(client_ca);
  app.add_flag("--allow-unauthenticated-metrics", options.allow_unauthenticated_metrics,
               "Serve metrics, which have no access control, beyond loopback");
}

CLI::Option* AddLimit(CLI::App& app, const char* flag, int& value, int most, const char* help) {
  return app.add_option(flag, value, help)
      ->transform(Between(1, most))
      ->type_name("N")
      ->capture_default_str();
}

void AddEtcdFlags(CLI::App& app, Options& options) {
  app.option_defaults()->group("Active and standby daemons");
  EtcdOptions& etcd = options.etcd;
  CLI::Option* endpoints = app.add_option("--etcd", etcd.endpoints,
                                          "Keep the state in the etcd cluster of these members")
                               ->delimiter(',')
                               ->allow_extra_args(false)
                               ->type_name("HOST:PORT,...")
                               ->check(AddressToCall())
                               ->excludes("--data-dir", "--in-memory");
  const CLI::Validator is_prefix(
      [](const std::string& text) {
        const bool is_plain =
            IsUtf8(text) && !HasControlCharacter(text) && text.size() <= kMaxNameBytes;
        return is_plain && text.find(':') == std::string::npos
                   ? ""
                   : "must be a short name without a colon";
      },
      "");
  AddPath(app, "--etcd-prefix", etcd.prefix, "TEXT",
          "Where this network's keys start. Each network needs its own")
      ->check(is_prefix)
      ->capture_default_str()
      ->needs(endpoints);
  AddPath(app, "--advertise", options.advertise, "HOST:PORT",
          "The address that standbys name as the leader's (default: that of --listen)")
      ->check(AddressToCall())
      ->needs(endpoints);
  app.add_option("--etcd-lease", etcd.lease_seconds,
                 "How long a leader that has vanished is waited for")
      ->transform(Between(2, 600))
      ->type_name("SECONDS")
      ->capture_default_str()
      ->needs(endpoints);
  AddLimit(app, "--etcd-checkpoint-bytes", etcd.checkpoint_bytes, 1 << 30,
           "The least log between two checkpoints")
      ->needs(endpoints);
  AddPath(app, "--etcd-mark-dir", etcd.mark_directory, "DIR",
          "Where to note how far the store has come, so that an old snapshot of etcd is refused "
          "(default: $STATE_DIRECTORY)")
      ->needs(endpoints);
  AddPath(app, "--etcd-ca", etcd.tls.authorities, "FILE",
          "Use TLS to etcd, and trust this authority (PEM)")
      ->needs(endpoints);
  CLI::Option* certificate = AddPath(app, "--etcd-cert", etcd.tls.certificate, "FILE",
                                     "Use TLS to etcd, and present this certificate");
  CLI::Option* key =
      AddPath(app, "--etcd-key", etcd.tls.key, "FILE",
              "Its private key (PEM). All three files are reloaded when they change");
  certificate->needs(key, endpoints);
  key->needs(certificate);
}

void AddLimitFlags(CLI::App& app, Options& options) {
  app.option_defaults()->group("Limits and log");
  AddLimit(app, "--queue-limit", options.queue_limit, 1'000'000,
           "Operations that may wait for an answer; more are refused");
  AddLimit(app, "--snapshot-limit", options.snapshot_limit, 64, "Snapshots that are sent at once");
  AddLimit(app, "--watch-limit", options.watch_limit, 1'024, "Watch streams that are open at once");
  AddLimit(app, "--plan-limit", options.plan_limit, 64, "Plans of moves that are made at once");
  AddLimit(
      app, "--watch-history", options.watch_history, 100'000'000,
      "Changed lightpaths, waveband paths and links that are kept for watchers to catch up on");
  AddLimit(app, "--request-id-limit", options.request_id_limit, 100'000'000,
           "How many of the latest request ids are remembered");
  AddLimit(app, "--stream-timeout", options.stream_timeout_seconds, 3'600,
           "Give up on a client that has not read for this long, or has never spoken")
      ->type_name("SECONDS");
  AddLimit(app, "--connection-limit", options.connection_limit, 1'000'000,
           "Connections that are open at once; idle ones make way for new ones (default: 4096, "
           "or what the limit on open files allows)")
      ->default_str("");
  AddLimit(app, "--idle-timeout", options.idle_timeout_seconds, 86'400,
           "Close a connection that has had no call for this long")
      ->type_name("SECONDS");
  AddLimit(app, "--unread-limit", options.unread_limit_mib, 1 << 20,
           "Replies that may wait for their clients to read; past it, the worst is cut off")
      ->type_name("MIB");
  AddLimit(app, "--stall-timeout", options.stall_timeout_seconds, 86'400,
           "Refuse an operation that takes longer, and stop serving while a commit does")
      ->type_name("SECONDS");
  AddLimit(app, "--drain-timeout", options.drain_timeout_seconds, 3'600,
           "How long accepted calls may take after SIGTERM. The daemon ends 4 s later at most")
      ->type_name("SECONDS");
  AddChoice(app, "--log-format", options.log_format, {"text", "json"}, "The form of log lines");
  AddChoice(app, "--log-level", options.log_level, {"debug", "info", "warning", "error"},
            "The least that is logged. Changes are logged at info");
}

void AddMetricsFlags(CLI::App& app, Options& options) {
  app.option_defaults()->group("Metrics");
  app.add_option("--metrics-circuits", options.metrics_circuits,
                 "How many labels of circuits that are down are shown, and as many of unprotected "
                 "ones; 0 keeps all labels out of the metrics")
      ->transform(Between(0, 10'000))
      ->type_name("N")
      ->capture_default_str();
  app.add_option("--metrics-tidy-interval", options.metrics_tidy_interval_seconds,
                 "The time between two estimates of what tidying would save; 0 makes none")
      ->transform(Between(0, 604'800))
      ->type_name("SECONDS")
      ->capture_default_str();
}

// Empty if the environment names no place.
std::string DefaultDataDir() {
  for (const auto& [variable, suffix] : {std::pair("STATE_DIRECTORY", ""),
                                         {"XDG_STATE_HOME", "/bandway"},
                                         {"HOME", "/.local/state/bandway"}}) {
    const char* value = std::getenv(variable);
    if (value != nullptr && value[0] == '/') return std::string(value) + suffix;
  }
  return "";
}

// Empty if there is none. A replica needs no disk of its own, so it may well have a read-only one.
std::string DefaultMarkDir() {
  const char* value = std::getenv("STATE_DIRECTORY");
  return value != nullptr && ::access(value, W_OK) == 0 ? value : "";
}

}  // namespace

std::variant<Options, int> ParseOptions(int argc, char** argv) {
  Options options;
  CLI::App app("Computes, reserves and remembers lightpaths in a network that switches wavebands.",
               "bandwayd");
  app.footer(kExamples);
  app.set_config("--config", "",
                 "Read flags from a file of lines such as: listen = \"[::1]:50051\"")
      ->type_name("FILE");
  app.allow_config_extras(CLI::config_extras_mode::error);
  AddStateFlags(app, options);
  AddAccessFlags(app, options);
  AddEtcdFlags(app, options);
  AddLimitFlags(app, options);
  AddMetricsFlags(app, options);
  app.callback([&options] {
    if (options.etcd.mark_directory.empty()) options.etcd.mark_directory = DefaultMarkDir();
    if (!options.data_dir.empty() || options.in_memory || !options.etcd.endpoints.empty()) return;
    options.data_dir = DefaultDataDir();
    if (options.data_dir.empty()) throw CLI::RequiredError("--data-dir");
  });
  if (const std::optional<int> exit_code = ParseCommandLine(app, argc, argv)) return *exit_code;
  return options;
}

}  // namespace bandway
