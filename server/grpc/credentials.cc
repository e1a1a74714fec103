// This uses gRPC's C API. The C++ one can watch certificate files too, but it drops the working
// certificate before it has parsed the new one.
#include "server/grpc/credentials.h"

#include <grpc/grpc.h>
#include <grpc/grpc_security.h>

#include <mutex>
#include <span>
#include <utility>

#include "core/base/status.h"

namespace bandway {
namespace {

absl::string_view View(const grpc_slice& slice) {
  return {reinterpret_cast<const char*>(GRPC_SLICE_START_PTR(slice)), GRPC_SLICE_LENGTH(slice)};
}

Identity IdentityIn(const grpc_auth_context* context) {
  Identity identity;
  grpc_auth_property_iterator all = grpc_auth_context_property_iterator(context);
  while (const grpc_auth_property* property = grpc_auth_property_iterator_next(&all)) {
    const absl::string_view name = property->name;
    const absl::string_view value(property->value, property->value_length);
    if (name == GRPC_X509_CN_PROPERTY_NAME) identity.common_name.emplace(value);
    if (name == GRPC_X509_PEM_CERT_PROPERTY_NAME && !identity.common_name)
      identity.common_name = "";
    if (name == GRPC_PEER_DNS_PROPERTY_NAME) identity.dns_names.emplace_back(value);
    if (name == GRPC_PEER_URI_PROPERTY_NAME) identity.uris.emplace_back(value);
  }
  return identity;
}

class GateCredentials final : public grpc::ServerCredentials {
 public:
  GateCredentials(const Gate& gate, CallScreen screen) : gate_(gate), screen_(std::move(screen)) {}

  void SetAuthMetadataProcessor(const std::shared_ptr<grpc::AuthMetadataProcessor>&) override {
    FailInvariant("these credentials are their own processor", __FILE__, __LINE__);
  }

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override {
    // A client without a certificate may connect, so that it can ask for health and be told why it
    // gets nothing else.
    grpc_server_credentials* credentials = grpc_ssl_server_credentials_create_with_options(
        grpc_ssl_server_credentials_create_options_using_config_fetcher(
            gate_.has_roles() ? GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY
                              : GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE,
            FetchCertificates, this));
    if (gate_.has_roles()) {
      grpc_server_credentials_set_auth_metadata_processor(credentials, {CheckCall, nullptr, this});
    }
    const int port = grpc_server_add_http2_port(server, address.c_str(), credentials);
    grpc_server_credentials_release(credentials);
    return port;
  }

  // gRPC calls this for each new connection.
  static grpc_ssl_certificate_config_reload_status FetchCertificates(
      void* pointer, grpc_ssl_server_certificate_config** config) {
    auto& self = *static_cast<GateCredentials*>(pointer);
    const std::lock_guard lock(self.mutex_);
    const std::shared_ptr<const AccessFiles> pem = self.gate_.contents();
    if (std::exchange(self.handed_over_, pem) == pem) {
      return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
    }
    const grpc_ssl_pem_key_cert_pair identity = {pem->key.c_str(), pem->certificate.c_str()};
    // gRPC aborts without authorities, even where it asks no client for a certificate.
    const std::string& authorities = pem->authorities.empty() ? pem->certificate : pem->authorities;
    *config = grpc_ssl_server_certificate_config_create(authorities.c_str(), &identity, 1);
    return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
  }

  // gRPC calls this for each new call, which goes on only if `done` is given OK.
  static void CheckCall(void* self, grpc_auth_context* context, const grpc_metadata* headers,
                        size_t header_count, grpc_process_auth_metadata_done_cb done, void* call) {
    absl::string_view path;
    for (const grpc_metadata& header : std::span(headers, header_count)) {
      if (View(header.key) == ":path") path = View(header.value);
    }
    const absl::Status verdict =
        static_cast<GateCredentials*>(self)->screen_(path, IdentityIn(context));
    done(call, nullptr, 0, nullptr, 0, static_cast<grpc_status_code>(verdict.raw_code()),
         verdict.ok() ? nullptr : std::string(verdict.message()).c_str());
  }

  const Gate& gate_;
  const CallScreen screen_;
  std::mutex mutex_;
  std::shared_ptr<const AccessFiles> handed_over_;  // What gRPC has.
};

}  // namespace

std::shared_ptr<grpc::ServerCredentials> MakeCredentials(const Gate& gate, CallScreen screen) {
  return std::make_shared<GateCredentials>(gate, std::move(screen));
}

Identity IdentityOf(grpc::ServerContextBase& context) {
  grpc_auth_context* authentication = grpc_call_auth_context(context.c_call());
  Identity identity = IdentityIn(authentication);
  grpc_auth_context_release(authentication);
  return identity;
}

}  // namespace bandway
