// Whether certificates would work, found out before gRPC is given them. gRPC says nothing of one
// that has expired, and silently keeps the old one if OpenSSL refuses the new.
#pragma once

#include <ctime>
#include <string>

#include "absl/status/statusor.h"

namespace bandway {

struct PemFile {
  const std::string& path;  // Errors name it.
  const std::string& text;
};

enum class TlsSide { kServer, kClient };

// When a chain expires. It is refused unless it is valid now, is meant for `side`, and completes a
// handshake with `key`.
absl::StatusOr<std::time_t> CheckIdentity(const PemFile& chain, const PemFile& key, TlsSide side);

// When the first of the authorities that work now expires. They are refused only if none does,
// since bundles carry old ones.
absl::StatusOr<std::time_t> CheckAuthorities(const PemFile& bundle);

}  // namespace bandway
