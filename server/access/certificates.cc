#include "server/access/certificates.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include <algorithm>
#include <limits>
#include <memory>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "core/base/status.h"

namespace bandway {
namespace {

using Bio = std::unique_ptr<BIO, decltype(&BIO_free)>;
using Certificate = std::unique_ptr<X509, decltype(&X509_free)>;
using Key = std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)>;
using TlsContext = std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)>;
using TlsSession = std::unique_ptr<SSL, decltype(&SSL_free)>;

Bio Reader(const std::string& pem) {
  return {BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), &BIO_free};
}

// Without this, OpenSSL would ask the terminal for the pass phrase of an encrypted key.
int NoPassPhrase(char*, int, int, void*) { return -1; }

// With the system's settings, such as the least strength of a key, as gRPC's have.
TlsContext NewContext() { return {SSL_CTX_new(TLS_method()), &SSL_CTX_free}; }

absl::Status Unusable(const PemFile& file) {
  const char* reason = ERR_reason_error_string(ERR_peek_error());
  ERR_clear_error();
  return absl::InvalidArgumentError(absl::StrCat(
      "OpenSSL cannot use ", file.path, ": ", reason != nullptr ? reason : "the handshake fails"));
}

absl::StatusOr<std::vector<Certificate>> ParseCertificates(const PemFile& file) {
  const Bio reader = Reader(file.text);
  std::vector<Certificate> certificates;
  while (X509* certificate = PEM_read_bio_X509(reader.get(), nullptr, NoPassPhrase, nullptr)) {
    certificates.emplace_back(certificate, &X509_free);
  }
  const bool reached_the_end = ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE;
  ERR_clear_error();
  if (!certificates.empty() && reached_the_end) return certificates;
  return absl::InvalidArgumentError(
      absl::StrCat(file.path, " does not hold whole certificates in PEM"));
}

std::time_t ToTime(const ASN1_TIME* time) {
  std::tm parts = {};
  return ASN1_TIME_to_tm(time, &parts) == 1 ? timegm(&parts) : 0;
}

std::time_t ExpiryOf(const Certificate& it) { return ToTime(X509_get0_notAfter(it.get())); }

absl::Status CheckDates(const PemFile& file, const Certificate& certificate) {
  const std::time_t now = std::time(nullptr);
  const std::time_t start = ToTime(X509_get0_notBefore(certificate.get()));
  const std::time_t end = ExpiryOf(certificate);
  if (start <= now && now < end) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "a certificate in ", file.path, now < start ? " is not valid until " : " expired at ",
      absl::FormatTime("%Y-%m-%dT%H:%M:%SZ", absl::FromTimeT(now < start ? start : end),
                       absl::UTCTimeZone()),
      "; renew it, or check this machine's clock"));
}

// Of `all` that are valid now and have the subject of `one`, the last to expire. An authority that
// was renewed or cross-signed is often listed beside its old self.
const Certificate& BestVersion(const PemFile& file, const Certificate& one,
                               const std::vector<Certificate>& all) {
  const Certificate* best = &one;
  for (const Certificate& other : all) {
    if (X509_subject_name_cmp(one.get(), other.get()) == 0 && CheckDates(file, other).ok() &&
        (!CheckDates(file, *best).ok() || ExpiryOf(other) > ExpiryOf(*best))) {
      best = &other;
    }
  }
  return *best;
}

// In memory, with a peer that checks nothing. Some kinds of key load, and then cannot sign.
bool ShakesHands(const std::vector<Certificate>& chain, const Key& key) {
  const TlsContext context = NewContext();
  const TlsSession server(SSL_new(context.get()), &SSL_free);
  const TlsSession client(SSL_new(context.get()), &SSL_free);
  if (SSL_use_certificate(server.get(), chain.front().get()) != 1 ||
      SSL_use_PrivateKey(server.get(), key.get()) != 1) {
    return false;
  }
  for (size_t i = 1; i < chain.size(); ++i) {
    if (SSL_add1_chain_cert(server.get(), chain[i].get()) != 1) return false;
  }
  BIO* near = nullptr;
  BIO* far = nullptr;
  BIO_new_bio_pair(&near, 1 << 17, &far, 1 << 17);
  SSL_set_bio(server.get(), near, near);
  SSL_set_bio(client.get(), far, far);
  for (int flight = 0; flight < 4 && ERR_peek_error() == 0; ++flight) {
    const bool has_connected = SSL_connect(client.get()) == 1;
    if (ERR_peek_error() == 0 && SSL_accept(server.get()) == 1 && has_connected) return true;
  }
  return false;
}

}  // namespace

absl::StatusOr<std::time_t> CheckIdentity(const PemFile& chain, const PemFile& key, TlsSide side) {
  BANDWAY_ASSIGN_OR_RETURN(const std::vector<Certificate> certificates, ParseCertificates(chain));
  const Certificate& own = certificates.front();
  const Key secret(PEM_read_bio_PrivateKey(Reader(key.text).get(), nullptr, NoPassPhrase, nullptr),
                   &EVP_PKEY_free);
  const bool matches = secret && X509_check_private_key(own.get(), secret.get()) == 1;
  const uint32_t uses = X509_get_extended_key_usage(own.get());
  ERR_clear_error();
  if (!matches) {
    return absl::InvalidArgumentError(
        secret ? absl::StrCat(key.path, " is not the key of ", chain.path)
               : absl::StrCat(key.path, " does not hold an unencrypted private key in PEM"));
  }
  const bool serves = side == TlsSide::kServer;
  if ((uses & (XKU_ANYEKU | (serves ? XKU_SSL_SERVER : XKU_SSL_CLIENT))) == 0) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the extended key usage of ", chain.path, " lacks ", serves ? "serverAuth" : "clientAuth"));
  }
  std::time_t expiry = ExpiryOf(own);
  for (const Certificate& listed : certificates) {
    const Certificate& used = &listed == &own ? own : BestVersion(chain, listed, certificates);
    BANDWAY_RETURN_IF_ERROR(CheckDates(chain, used));
    expiry = std::min(expiry, ExpiryOf(used));
  }
  if (!ShakesHands(certificates, secret)) return Unusable(chain);
  return expiry;
}

absl::StatusOr<std::time_t> CheckAuthorities(const PemFile& bundle) {
  BANDWAY_ASSIGN_OR_RETURN(const std::vector<Certificate> certificates, ParseCertificates(bundle));
  constexpr std::time_t kNone = std::numeric_limits<std::time_t>::max();
  const TlsContext context = NewContext();
  std::time_t expiry = kNone;
  absl::Status fault;
  for (const Certificate& listed : certificates) {
    const Certificate& used = BestVersion(bundle, listed, certificates);
    absl::Status verdict = CheckDates(bundle, used);
    // This holds its key to the strength that a peer's chain is held to.
    if (verdict.ok() && SSL_CTX_add1_chain_cert(context.get(), used.get()) != 1) {
      verdict = Unusable(bundle);
    }
    if (verdict.ok()) expiry = std::min(expiry, ExpiryOf(used));
    fault.Update(verdict);
  }
  if (expiry == kNone) return fault;
  return expiry;
}

}  // namespace bandway
