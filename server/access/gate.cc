// This uses gRPC's C API. The C++ one can watch certificate files too, but it drops the working
// certificate before it has parsed the new one.
#include "server/access/gate.h"

#include <grpc/grpc.h>
#include <grpc/grpc_security.h>

#include <mutex>
#include <span>
#include <utility>

#include "core/base/status.h"
#include "server/observe/log.h"

namespace bandway {
namespace {

absl::string_view View(const grpc_slice& slice) {
  return {reinterpret_cast<const char*>(GRPC_SLICE_START_PTR(slice)), GRPC_SLICE_LENGTH(slice)};
}

// Absent if the peer showed no certificate, and empty if that has no common name.
std::optional<absl::string_view> PeerName(const grpc_auth_context* context) {
  const auto first = [&](const char* property) {
    grpc_auth_property_iterator all = grpc_auth_context_find_properties_by_name(context, property);
    return grpc_auth_property_iterator_next(&all);
  };
  if (const grpc_auth_property* name = first(GRPC_X509_CN_PROPERTY_NAME)) {
    return absl::string_view(name->value, name->value_length);
  }
  if (first(GRPC_X509_PEM_CERT_PROPERTY_NAME) != nullptr) return "";
  return std::nullopt;
}

class TlsGate final : public Gate {
 public:
  explicit TlsGate(AccessFiles paths) : paths_(std::move(paths)) {}

  // Returns whether the files have changed.
  absl::StatusOr<bool> Load() {
    BANDWAY_ASSIGN_OR_RETURN(AccessFiles contents, ReadAccessFiles(paths_));
    if (loaded_ && contents == contents_) return false;  // Only this thread writes them.
    BANDWAY_ASSIGN_OR_RETURN(std::optional<Roles> roles, CheckAccessFiles(paths_, contents));
    const std::lock_guard lock(mutex_);
    contents_ = std::move(contents);
    roles_ = std::move(roles);
    loaded_ = true;
    handed_over_ = false;
    return true;
  }

  void Reload() override {
    const absl::StatusOr<bool> changed = Load();
    if (changed.value_or(false)) log::Write(log::Level::kInfo, "reloaded certificates and roles");
    if (!changed.ok() && changed.status() != last_reload_) {
      log::Write(log::Level::kError, "keeping the old certificates and roles",
                 {{"error", changed.status().message()}});
    }
    last_reload_ = changed.status();
  }

  void SetAuthMetadataProcessor(const std::shared_ptr<grpc::AuthMetadataProcessor>&) override {
    FailInvariant("the gate is its own processor", __FILE__, __LINE__);
  }

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override {
    // A client without a certificate may connect, so that it can ask for health and be told why it
    // gets nothing else.
    const bool mutual = !paths_.client_ca.empty();
    grpc_server_credentials* credentials = grpc_ssl_server_credentials_create_with_options(
        grpc_ssl_server_credentials_create_options_using_config_fetcher(
            mutual ? GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY
                   : GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE,
            FetchCertificates, this));
    if (mutual) {
      grpc_server_credentials_set_auth_metadata_processor(credentials, {CheckCall, nullptr, this});
    }
    const int port = grpc_server_add_http2_port(server, address.c_str(), credentials);
    grpc_server_credentials_release(credentials);
    return port;
  }

  // gRPC calls this for each new connection.
  static grpc_ssl_certificate_config_reload_status FetchCertificates(
      void* self, grpc_ssl_server_certificate_config** config) {
    TlsGate& gate = *static_cast<TlsGate*>(self);
    const std::lock_guard lock(gate.mutex_);
    if (std::exchange(gate.handed_over_, true)) return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
    const AccessFiles& pem = gate.contents_;
    const grpc_ssl_pem_key_cert_pair identity = {pem.key.c_str(), pem.certificate.c_str()};
    // gRPC aborts without authorities, even where it asks no client for a certificate.
    const std::string& authorities = pem.client_ca.empty() ? pem.certificate : pem.client_ca;
    *config = grpc_ssl_server_certificate_config_create(authorities.c_str(), &identity, 1);
    return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
  }

  // gRPC calls this for each new call, which goes on only if `done` is given OK.
  static void CheckCall(void* self, grpc_auth_context* context, const grpc_metadata* headers,
                        size_t header_count, grpc_process_auth_metadata_done_cb done, void* call) {
    TlsGate& gate = *static_cast<TlsGate*>(self);
    absl::string_view method;
    for (const grpc_metadata& header : std::span(headers, header_count)) {
      if (View(header.key) == ":path") method = View(header.value);
    }
    std::unique_lock lock(gate.mutex_);
    const absl::Status verdict = gate.roles_->Authorize(method, PeerName(context));
    lock.unlock();
    if (!verdict.ok() && gate.on_denial) gate.on_denial(method, verdict);
    done(call, nullptr, 0, nullptr, 0, static_cast<grpc_status_code>(verdict.raw_code()),
         verdict.ok() ? nullptr : std::string(verdict.message()).c_str());
  }

  const AccessFiles paths_;
  bool loaded_ = false;
  absl::Status last_reload_;

  std::mutex mutex_;
  AccessFiles contents_;
  std::optional<Roles> roles_;
  bool handed_over_ = false;  // Whether gRPC has contents_.
};

}  // namespace

absl::StatusOr<std::shared_ptr<Gate>> Gate::Create(const AccessFiles& paths) {
  auto gate = std::make_shared<TlsGate>(paths);
  BANDWAY_RETURN_IF_ERROR(gate->Load().status());
  return gate;
}

}  // namespace bandway
