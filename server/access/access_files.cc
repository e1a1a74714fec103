#include "server/access/access_files.h"

#include <openssl/err.h>
#include <openssl/pem.h>

#include <memory>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/file.h"
#include "core/base/status.h"

namespace bandway {
namespace {

constexpr size_t kMaxFileBytes = 4 << 20;

using Bio = std::unique_ptr<BIO, decltype(&BIO_free)>;
using Certificate = std::unique_ptr<X509, decltype(&X509_free)>;
using Key = std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)>;

Bio Reader(const std::string& pem) {
  return {BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), &BIO_free};
}

// Without this, OpenSSL would ask the terminal for the pass phrase of an encrypted key.
int NoPassPhrase(char*, int, int, void*) { return -1; }

absl::StatusOr<std::vector<Certificate>> ParseCertificates(const std::string& path,
                                                           const std::string& pem) {
  const Bio reader = Reader(pem);
  std::vector<Certificate> certificates;
  while (X509* certificate = PEM_read_bio_X509(reader.get(), nullptr, NoPassPhrase, nullptr)) {
    certificates.emplace_back(certificate, &X509_free);
  }
  const bool reached_the_end = ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE;
  ERR_clear_error();
  if (!certificates.empty() && reached_the_end) return certificates;
  return absl::InvalidArgumentError(absl::StrCat(path, " does not hold whole certificates in PEM"));
}

absl::Status CheckIdentity(const AccessFiles& paths, const AccessFiles& contents) {
  BANDWAY_ASSIGN_OR_RETURN(const std::vector<Certificate> chain,
                           ParseCertificates(paths.certificate, contents.certificate));
  const Key key(PEM_read_bio_PrivateKey(Reader(contents.key).get(), nullptr, NoPassPhrase, nullptr),
                &EVP_PKEY_free);
  const bool matches = key && X509_check_private_key(chain.front().get(), key.get()) == 1;
  ERR_clear_error();
  if (matches) return absl::OkStatus();
  return absl::InvalidArgumentError(
      key ? absl::StrCat(paths.key, " is not the key of ", paths.certificate)
          : absl::StrCat(paths.key, " does not hold an unencrypted private key in PEM"));
}

}  // namespace

absl::StatusOr<AccessFiles> ReadAccessFiles(const AccessFiles& paths) {
  AccessFiles contents;
  for (const auto file : {&AccessFiles::certificate, &AccessFiles::key, &AccessFiles::client_ca,
                          &AccessFiles::roles}) {
    if ((paths.*file).empty()) continue;
    BANDWAY_ASSIGN_OR_RETURN(contents.*file, ReadFile(paths.*file, kMaxFileBytes));
  }
  return contents;
}

absl::StatusOr<std::optional<Roles>> CheckAccessFiles(const AccessFiles& paths,
                                                      const AccessFiles& contents) {
  BANDWAY_RETURN_IF_ERROR(CheckIdentity(paths, contents));
  if (paths.client_ca.empty()) return std::nullopt;
  BANDWAY_RETURN_IF_ERROR(ParseCertificates(paths.client_ca, contents.client_ca).status());
  absl::StatusOr<Roles> roles = Roles::Parse(contents.roles);
  if (!roles.ok()) return WithContext(roles.status(), paths.roles);
  return *std::move(roles);
}

}  // namespace bandway
