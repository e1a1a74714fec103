#include "client/bandway/connection.h"

#include <google/protobuf/empty.pb.h>
#include <google/protobuf/wrappers.pb.h>
#include <grpc/support/log.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/security/credentials.h>

#include <CLI/CLI.hpp>
#include <atomic>
#include <chrono>
#include <cstdlib>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/synchronization/mutex.h"
#include "bandway/v1/service.grpc.pb.h"
#include "core/base/file.h"
#include "core/base/status.h"
#include "core/flags/values.h"
#include "core/text/printable.h"
#include "core/text/unicode.h"
#include "proto/channel/redialer.h"

namespace bandway {
namespace {

constexpr std::chrono::seconds kConnectTimeout(5);
constexpr std::chrono::seconds kStatusTimeout(30);
constexpr std::chrono::seconds kSnapshotTimeout(300);
constexpr size_t kMaxPemBytes = 4 << 20;

// gRPC's statuses do not say why TLS failed; only its log does. Each of these is a phrase of that
// log, and what it means to the user.
struct TlsFault {
  const char* logged;
  const char* explanation;
};
constexpr TlsFault kTlsFaults[] = {
    {"certificate verify failed",
     "its certificate has expired or is not from a trusted authority; name that authority's "
     "certificate with --tls-ca"},
    {"wrong version number",
     "it does not speak TLS; drop the --tls flags and the BANDWAY_TLS variables"},
    {"Could not load any root certificate", "--tls-ca holds no valid certificate"},
    {"Invalid cert chain file", "--tls-cert holds no valid certificate"},
    {"Invalid private key", "--tls-key is encrypted, damaged, or not the key of --tls-cert"},
};
std::atomic<const TlsFault*> last_tls_fault = nullptr;

void NoteTlsFault(gpr_log_func_args* entry) {
  for (const TlsFault& fault : kTlsFaults) {
    if (absl::StrContains(entry->message, fault.logged)) last_tls_fault = &fault;
  }
}

void SetTimeout(grpc::ClientContext& context, std::chrono::seconds timeout) {
  context.set_deadline(std::chrono::system_clock::now() + timeout);
}

// The text of a PEM file that holds a `kind` of block, or nothing if `path` is empty.
absl::StatusOr<std::string> ReadPem(absl::string_view flag, const std::string& path,
                                    absl::string_view kind) {
  if (path.empty()) return std::string();
  absl::StatusOr<std::string> text = ReadFile(path, kMaxPemBytes);
  if (!text.ok()) return WithContext(text.status(), flag);
  if (absl::StrContains(*text, absl::StrCat(kind, "-----"))) return text;
  return absl::InvalidArgumentError(
      absl::StrCat(flag, ": ", Quote(path), " holds no ", kind, " in PEM form"));
}

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> Credentials(
    const ConnectionOptions& options) {
  if (!options.tls()) return grpc::InsecureChannelCredentials();
  grpc::SslCredentialsOptions ssl;
  BANDWAY_ASSIGN_OR_RETURN(ssl.pem_root_certs, ReadPem("--tls-ca", options.tls_ca, "CERTIFICATE"));
  BANDWAY_ASSIGN_OR_RETURN(ssl.pem_cert_chain,
                           ReadPem("--tls-cert", options.tls_cert, "CERTIFICATE"));
  BANDWAY_ASSIGN_OR_RETURN(ssl.pem_private_key,
                           ReadPem("--tls-key", options.tls_key, "PRIVATE KEY"));
  return grpc::SslCredentials(ssl);
}

grpc::ChannelArguments Arguments(const ConnectionOptions& options, bool has_replicas) {
  grpc::ChannelArguments arguments;
  // Callers retry for themselves, by request_id.
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_CHANNELZ, 0);
  if (has_replicas || options.notices_silence) {
    // A frozen daemon, or one whose machine is gone, leaves its connections open.
    arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 1'000);
    arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 2'000);
    arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
    arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, 2'000);  // In truth, the time to connect.
  }
  if (!options.tls_server_name.empty()) arguments.SetSslTargetNameOverride(options.tls_server_name);
  return arguments;
}

grpc::Status CheckHealth(const std::shared_ptr<grpc::Channel>& channel,
                         google::protobuf::Int32Value& reply) {
  using google::protobuf::Empty;
  grpc::CompletionQueue queue;
  grpc::ClientContext context;
  SetTimeout(context, kConnectTimeout);
  grpc::TemplatedGenericStub<Empty, google::protobuf::Int32Value> stub(channel);
  const auto call = stub.PrepareUnaryCall(&context, kHealthCheckMethod, Empty(), &queue);
  call->StartCall();
  grpc::Status status;
  call->Finish(&reply, &status, &status);
  void* tag = nullptr;
  bool ok = false;
  queue.Next(&tag, &ok);
  return status;
}

}  // namespace

std::vector<CLI::Option*> AddConnectionFlags(CLI::App& app, ConnectionOptions& options) {
  const auto add = [&app](const char* flag, const char* type, const char* variable,
                          std::string& value, const char* help) {
    // Not CLI11's envname(), which would make a variable clash with the flags that this excludes.
    const char* preset = std::getenv(variable);
    if (preset != nullptr && *preset != '\0') value = preset;
    return app.add_option(flag, value, absl::StrCat(help, " [$", variable, "]"))
        ->type_name(type)
        ->group("Connection");
  };
  return {
      add("--target", "HOST:PORT,...", "BANDWAY_TARGET", options.target,
          "The daemon, or each of its replicas (default: 127.0.0.1:50051)"),
      add("--tls-ca", "FILE", "BANDWAY_TLS_CA", options.tls_ca,
          "Use TLS, and trust this authority"),
      add("--tls-cert", "FILE", "BANDWAY_TLS_CERT", options.tls_cert,
          "Use TLS, and present this certificate"),
      add("--tls-key", "FILE", "BANDWAY_TLS_KEY", options.tls_key, "That certificate's key"),
      add("--tls-server-name", "NAME", "BANDWAY_TLS_SERVER_NAME", options.tls_server_name,
          "Use TLS, and expect this name instead of HOST"),
  };
}

void CheckConnectionFlags(const ConnectionOptions& options) {
  for (const absl::string_view target : absl::StrSplit(options.target, ',')) {
    const std::string problem = AddressToCall()(std::string(target));
    if (!problem.empty()) throw CLI::ValidationError("--target", problem);
  }
  if (options.tls_cert.empty() != options.tls_key.empty()) {
    throw CLI::ValidationError("--tls-cert and --tls-key go together; give both or neither");
  }
}

absl::StatusOr<Connection> Connection::Create(const ConnectionOptions& options, bool has_replicas) {
  if (std::getenv("GRPC_VERBOSITY") == nullptr) gpr_set_log_function(NoteTlsFault);
  // Debian's Abseil is built to look for deadlocks at every lock, and gRPC takes many.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  BANDWAY_ASSIGN_OR_RETURN(const auto credentials, Credentials(options));
  return Connection(options, std::make_shared<Redialer>(options.target, credentials,
                                                        Arguments(options, has_replicas)));
}

std::shared_ptr<grpc::Channel> Connection::channel() const { return redialer_->channel(); }

absl::StatusOr<bool> Connection::IsServing() const {
  // Only a call tells why a channel fails, and a health check is the one that anybody may make.
  google::protobuf::Int32Value reply;
  BANDWAY_RETURN_IF_ERROR(Explain(CheckHealth(channel(), reply)));
  return reply.value() == kHealthServing;
}

absl::StatusOr<v1::GetStatusResponse> Connection::GetStatus() const {
  grpc::ClientContext context;
  SetTimeout(context, kStatusTimeout);
  v1::GetStatusResponse reply;
  BANDWAY_RETURN_IF_ERROR(
      Explain(v1::PathComputationService::Stub(channel()).GetStatus(&context, {}, &reply)));
  return reply;
}

absl::StatusOr<v1::SnapshotResponse> Connection::Snapshot(
    const v1::SnapshotRequest& request) const {
  grpc::ClientContext context;
  SetTimeout(context, kSnapshotTimeout);
  v1::PathComputationService::Stub stub(channel());
  const auto reader = stub.Snapshot(&context, request);
  v1::SnapshotResponse merged;
  for (v1::SnapshotResponse chunk; reader->Read(&chunk);) merged.MergeFrom(chunk);
  BANDWAY_RETURN_IF_ERROR(Explain(reader->Finish()));
  return merged;
}

std::string Connection::ExplainUnavailable(absl::string_view message) const {
  const auto says = [message](absl::string_view phrase) {
    return absl::StrContains(message, phrase);
  };
  const auto unreachable = [this](absl::string_view why) {
    return absl::StrCat("cannot reach a daemon at ", target(), ": ", why);
  };
  if (says("Connection refused")) {
    return unreachable("connection refused; start bandwayd, or name another with --target");
  }
  if (says("keepalive watchdog") || says("before receiving SETTINGS")) {
    return unreachable("it is silent; check --target, and that bandwayd is running there");
  }
  if (says("DNS resolution failed")) return unreachable("the host is unknown; check --target");
  if (says("is not in peer certificate")) {
    return unreachable("its certificate is for another name; give that with --tls-server-name");
  }
  if (const TlsFault* fault = last_tls_fault) return unreachable(fault->explanation);
  if (says("Failed to connect to remote host")) {
    return unreachable(absl::StrCat(OneLine(message.substr(message.rfind(": ") + 2)),
                                    "; check --target and the network"));
  }
  if (says("http1.x")) return unreachable("that is a web server; name the port of --listen");
  if (!says("failed to connect") && !says("Socket closed") && !says("Connection reset") &&
      !says("Broken pipe")) {
    return absl::StrCat("the daemon at ", target(), " is unavailable: ", OneLine(message));
  }
  // A server that dislikes the handshake just hangs up, so the cause is a guess.
  if (!options_.tls()) {
    return unreachable("it hung up; name the port of --listen and, if it uses TLS, give --tls-ca");
  }
  if (options_.tls_cert.empty()) {
    return unreachable(
        "it hung up; check that it uses TLS and, if it asks for a client certificate, give "
        "--tls-cert and --tls-key");
  }
  return unreachable(
      "it hung up; check that it uses TLS, and that --tls-cert is current and signed by its "
      "--tls-client-ca");
}

absl::Status Connection::Explain(const grpc::Status& status) const {
  const auto code = static_cast<absl::StatusCode>(status.error_code());
  switch (code) {
    case absl::StatusCode::kOk:
      return absl::OkStatus();
    case absl::StatusCode::kUnavailable:
      return {code, ExplainUnavailable(status.error_message())};
    case absl::StatusCode::kDeadlineExceeded:
      return {code, absl::StrCat("no answer from ", target(),
                                 " in time; check --target, and that bandwayd is running there")};
    case absl::StatusCode::kUnimplemented:
      return {code, absl::StrCat("the server at ", target(), " is not bandwayd; check --target")};
    default:  // The daemon's own messages name the remedy.
      return {code, absl::StrCat("the daemon at ", target(),
                                 " refused: ", OneLine(status.error_message()))};
  }
}

std::string OneLine(absl::string_view message) {
  return Printable(message) == message ? std::string(message) : Quote(message);
}

}  // namespace bandway
